//! Shell completions and man pages.

use crate::support::*;

#[test]
fn each_shell_gets_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = Folder::new().run(&format!("completions {shell}")).exits(0).stdout;
        assert!(script.contains("tradeoff") && script.contains("max-gap"), "{shell}");
    }
    Folder::new().run("completions dos").exits(2);
}

#[test]
fn each_command_has_a_man_page() {
    let folder = Folder::new();
    assert!(folder.run("man").exits(0).stdout.contains(".TH oracle 1"));
    let page = folder.run("man posts count").exits(0).stdout;
    assert!(page.contains("sequence"));
    folder.run("man --out pages").exits(0);
    assert_eq!(folder.read("pages/oracle-posts-count.1"), page);
    assert!(folder.run("man nothing").exits(2).stderr.contains("no command `nothing`"));
}
