//! The binary `oracle`.

fn main() -> std::process::ExitCode {
    hanan_oracle::cli::main(std::env::args_os().collect()).into()
}
