//! Runs the commands of the tutorials.

use std::os::unix::fs::symlink;
use std::path::PathBuf;

use serde_json::Value;

use crate::common::{Sandbox, repository};

/// Each command, which follows `$ ` in a `console` block, with the lines that are shown as its output.
fn steps(tutorial: &str) -> Vec<(&str, Vec<&str>)> {
    let blocks = tutorial.split("```console\n").skip(1).map(|rest| rest.split_once("```").unwrap().0);
    let mut steps: Vec<(&str, Vec<&str>)> = Vec::new();
    for line in blocks.flat_map(str::lines) {
        match line.strip_prefix("$ ") {
            Some(command) => steps.push((command, Vec::new())),
            None => steps.last_mut().unwrap().1.push(line),
        }
    }
    steps
}

fn follow(tutorial: &str, sandbox: &Sandbox) {
    for (command, shown) in steps(&tutorial.replace("\\\n", "")) {
        let printed = sandbox.shell(&format!("exec 2>&1; {command}")).expect(0).stdout;
        // An ellipsis stands for what the tutorial leaves out, or may vary with the method's tuning.
        let mut rest = printed.split_whitespace().collect::<Vec<_>>().join(" ");
        for piece in shown.iter().flat_map(|line| line.split('…')) {
            let piece = piece.split_whitespace().collect::<Vec<_>>().join(" ");
            let start = rest.find(&piece).unwrap_or_else(|| panic!("$ {command}\n{printed}\nlacks: {piece}"));
            rest.drain(..start + piece.len());
        }
    }
}

#[test]
fn every_command_works_and_prints_what_is_shown() {
    let sandbox = Sandbox::new();
    symlink(repository().join("datasets"), sandbox.path("datasets")).unwrap();
    follow(include_str!("../../../../docs/tutorial.md"), &sandbox);
    assert!(sandbox.read("report.html").contains("communities share department and office"));
}

#[test]
#[ignore = "needs ACM_DATA"]
fn the_films_give_bond_and_pixar() {
    let (sandbox, data) = (Sandbox::new(), PathBuf::from(std::env::var_os("ACM_DATA").unwrap()));
    symlink(data.join("tables/movie_metadata.csv.gz"), sandbox.path("movie_metadata.csv.gz")).unwrap();
    follow(include_str!("../../../../docs/tutorial-films.md"), &sandbox);

    let result = sandbox.run("acm mine films.acm -c Adventure --format json").expect(0).json();
    let has = |list: &Value, text: &str| list.to_string().contains(text);
    // Goldfinger and Toy Story 3, by their ids at IMDb.
    for (film, attribute) in [("tt0058150", "country"), ("tt0435761", "Animation")] {
        let mut communities = result["communities"].as_array().unwrap().iter();
        assert!(
            communities.any(|one| has(&one["nodes"], film) && has(&one["subspace"], attribute)),
            "{film}"
        );
    }
}
