//! Signals, pipes, full disks, help and completions.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::common::{Run, Sandbox};

fn interrupt(child: Child) -> Run {
    kill(Pid::from_raw(child.id() as i32), Signal::SIGINT).unwrap();
    child.wait_with_output().unwrap().into()
}

#[test]
fn ctrl_c_stops_the_mining_and_keeps_the_earlier_output() {
    let sandbox = Sandbox::company();
    sandbox.write("queries.txt", format!("unknown\n{}", "office\n".repeat(1_000_000)));
    sandbox.write("out.json", "earlier");
    let files = sandbox.files();
    let mut command = sandbox.command("acm mine company.acm --queries queries.txt -o out.json");
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    // The first line's error shows that the work has begun.
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    assert_eq!(interrupt(child).expect(130).stderr, "error: interrupted\n");
    assert_eq!((sandbox.read("out.json"), sandbox.files()), ("earlier".into(), files));
}

#[test]
fn ctrl_c_ends_a_wait_for_input() {
    let sandbox = Sandbox::company();
    let mut command = sandbox.command("acm mine company.acm --queries -");
    let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // More than a pipe holds, so the program is reading by the time that this returns.
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(&vec![b'\n'; 1 << 21]).unwrap();
    interrupt(child).expect(130).says("interrupted");
}

#[test]
fn a_closed_pipe_is_a_quiet_success() {
    let sandbox = Sandbox::company();
    sandbox.write("queries.txt", "office\nage\n");
    let formats = ["table", "json", "members", "communities", "graphml", "html"];
    let mines = formats.map(|format| format!("mine company.acm -c office --format {format}"));
    let others = [
        "info company.acm",
        "suggest company.acm",
        "completions zsh",
        "--help",
        "mine company.acm --queries queries.txt",
    ];
    for arguments in mines.iter().map(String::as_str).chain(others) {
        let (_, closed) = std::io::pipe().unwrap();
        let run: Run = sandbox.command(&format!("acm {arguments}")).stdout(closed).output().unwrap().into();
        assert_eq!(run.expect(0).stderr, "", "{arguments}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let run = Sandbox::company().shell("acm mine company.acm -c office > /dev/full");
    run.expect(1).says("cannot write standard output: No space left");
}

#[test]
fn a_link_to_an_input_is_still_that_input() {
    let sandbox = Sandbox::company();
    sandbox
        .shell("ln -s company.acm a.json; acm mine company.acm -c office -o a.json")
        .expect(2)
        .says("is an input");
    sandbox.shell("acm info - -o edges.csv < edges.csv").expect(2).says("is an input");
}

#[cfg(target_os = "linux")]
#[test]
fn a_link_to_standard_output_writes_where_the_shell_does() {
    let sandbox = Sandbox::company();
    let expected = sandbox.shell("echo before; acm info company.acm; echo after").stdout;
    for redirection in [">", ">>"] {
        let commands = "{ echo before; acm info company.acm -o out; echo after; }";
        let script = format!("rm -f log; ln -sf /proc/self/fd/1 out; {commands} {redirection} log; cat log");
        assert_eq!(sandbox.shell(&script).stdout, expected);
    }
    sandbox.shell("acm-convert edges.csv -o out > piped.acm && acm info --verify piped.acm").expect(0);
    assert!(sandbox.path("out").is_symlink());
}

#[test]
fn every_shell_gets_completions_for_both_programs() {
    let sandbox = Sandbox::new();
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        sandbox.run(&format!("acm completions {shell}")).expect(0).prints("min-seed-size");
        sandbox.run(&format!("acm completions {shell} acm-convert")).expect(0).prints("categorical");
    }
    let script = "source <(acm completions bash); COMP_WORDS=(acm mine --conc); COMP_CWORD=2; \
                  _acm acm --conc mine; echo \"${COMPREPLY[@]}\"";
    assert_eq!(sandbox.shell(script).stdout, "--concerned\n");
}

#[test]
fn help_has_examples_and_the_manual_has_every_flag() {
    let (sandbox, manual) = (Sandbox::new(), include_str!("../../../../docs/cli.md"));
    let flags = |command: &str| {
        let help = sandbox.run(&format!("{command} --help")).expect(0).prints("Examples:").stdout;
        let words = help.lines().flat_map(|line| line.split_whitespace().take(2));
        words.filter(|word| word.starts_with("--")).map(String::from).collect::<Vec<_>>()
    };
    let conversion = flags("acm-convert");
    for flag in ["acm", "acm mine", "acm suggest", "acm info"].map(flags).concat() {
        assert!(conversion.contains(&flag) || manual.contains(&format!("`{flag}")), "{flag}");
    }
}
