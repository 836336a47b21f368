//! Runs each `console` block of the manual, and compares its output. A page's commands share a folder.

use std::path::Path;
use std::process::Command;

use crate::support::{Folder, ORACLE, repository};

fn pages() -> Vec<std::path::PathBuf> {
    let docs = std::fs::read_dir(repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|it| it == "md"))
        .chain([repository("README.md")])
        .collect()
}

/// Each command, with the lines that are shown after it.
fn sessions(page: &str) -> Vec<(&str, Vec<&str>)> {
    let blocks = page.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let mut commands: Vec<(&str, Vec<&str>)> = Vec::new();
    for line in blocks.flat_map(str::lines) {
        match line.strip_prefix("$ ") {
            Some(command) => commands.push((command, Vec::new())),
            None => commands.last_mut().unwrap().1.push(line),
        }
    }
    commands
}

/// Times differ from run to run. They are the numbers with a point or an exponent that are not percentages.
fn without_times(line: &str) -> Vec<&str> {
    let is_time = |word: &&str| word.parse::<f64>().is_ok() && word.parse::<i128>().is_err();
    line.split([' ', ',', ':', '}']).filter(|word| !word.is_empty() && !is_time(word)).collect()
}

/// A line of `...` stands for any number of lines.
fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        (["...", rest @ ..], _) => (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..])),
        ([a, shown @ ..], [b, printed @ ..]) => {
            without_times(a) == without_times(b) && matches(shown, printed)
        }
        _ => shown.is_empty() && printed.is_empty(),
    }
}

#[test]
fn the_commands_print_what_the_manual_shows() {
    let path =
        format!("{}:{}", Path::new(ORACLE).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let mut wrong = Vec::new();
    for page in pages() {
        let folder = Folder::new();
        for name in ["corpus", "examples"] {
            std::os::unix::fs::symlink(repository(name), folder.path(name)).unwrap();
        }
        for (command, shown) in sessions(&std::fs::read_to_string(&page).unwrap()) {
            let mut shell = Command::new("sh");
            shell.args(["-c", &format!("exec 2>&1; {command}")]).current_dir(folder.path(""));
            let output = shell.env("PATH", &path).env_remove("CLICOLOR_FORCE").output().unwrap();
            let printed = String::from_utf8(output.stdout).unwrap();
            let ran = output.status.code().is_some_and(|code| code < 2 || code == 3);
            // A solve says how far it has got once it is slow, as any is on a busy machine.
            let is_progress =
                |line: &&str| line.contains(": between ") && line.ends_with("%)") && !shown.contains(line);
            if !ran || !matches(&shown, &Vec::from_iter(printed.lines().filter(|line| !is_progress(line)))) {
                wrong.push(format!("{}: $ {command}\n{printed}", page.display()));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn links_lead_to_files_and_headings() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.parent().unwrap().join(file) };
            let anchor = |line: &str| {
                let words = line.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
                words.replace(|c: char| !c.is_alphanumeric() && c != '-', "")
            };
            let has =
                |text: String| text.lines().any(|line| line.starts_with('#') && anchor(line) == heading);
            let leads =
                target.exists() && (heading.is_empty() || has(std::fs::read_to_string(target).unwrap()));
            assert!(leads, "{page:?}: {link}");
        }
    }
}
