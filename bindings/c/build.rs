//! Names the shared library, so that a program does not record the path that it was linked from, and
//! generates the header if asked to.

fn main() {
    match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("macos") => println!("cargo::rustc-link-arg-cdylib=-Wl,-install_name,@rpath/libhanan.dylib"),
        _ => println!("cargo::rustc-link-arg-cdylib=-Wl,-soname,libhanan.so"),
    }
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rerun-if-changed=cbindgen.toml");
    #[cfg(feature = "header")]
    {
        let config = cbindgen::Config::from_file("cbindgen.toml").expect("the configuration is valid");
        let header = cbindgen::Builder::new().with_config(config).with_src("src/lib.rs").generate();
        let folder = std::path::PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets it"));
        header.expect("the sources parse").write_to_file(folder.join("hanan.h"));
    }
}
