use serde_json::{Value, json};

use crate::common::{Run, Sandbox};

fn communities(sandbox: &Sandbox, options: &str) -> Vec<Value> {
    let run = sandbox.run(&format!("acm mine company.acm --format json {options}")).expect(0);
    run.json()["communities"].as_array().unwrap().clone()
}

#[test]
fn the_default_is_a_table_and_nothing_else() {
    let run = Sandbox::company().run("acm mine company.acm --concerned department,office").expect(0);
    assert_eq!(run.prints("communities share department and office (robust method)").stderr, "");
}

#[test]
fn text_files_give_the_same_result_as_their_conversion() {
    let sandbox = Sandbox::company();
    let mined =
        |input| sandbox.run(&format!("acm mine {input} -c department,office --format json")).expect(0);
    assert_eq!(mined("edges.csv --nodes nodes.csv").stdout, mined("company.acm").stdout);
}

#[test]
fn every_setting_reaches_the_miner() {
    let options = "--method paper --pin-concerned --min-seed-size 5 --pi 2 --theta 1.5 --beta-c 0.25 --beta-d 0.75 \
                   --scale sampled --min-size 3 --top 7 -c department -c office=Toronto";
    let result = Sandbox::company().run(&format!("acm mine company.acm --format json {options}")).json();
    let expected = json!({
        "method": "paper", "pin_concerned": true, "min_seed_size": 5, "pi": 2.0, "theta": 1.5, "beta_c": 0.25,
        "beta_d": 0.75, "scale": "sampled", "min_size": 3, "top": 7, "concerned": ["department", "office"],
        "values": {"office": "Toronto"},
    });
    expected
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(field, value)| assert_eq!(&result[field], value, "{field}"));
}

#[test]
fn top_min_size_and_around_narrow_the_result() {
    let sandbox = Sandbox::company();
    let all = communities(&sandbox, "-c department,office --depth 1");
    assert_eq!(communities(&sandbox, "-c department,office --depth 1 --top 2"), all[..2]);

    let largest = all.iter().map(|one| one["size"].as_u64().unwrap()).max().unwrap();
    let large = communities(&sandbox, &format!("-c department,office --min-size {largest}"));
    assert!(!large.is_empty() && large.iter().all(|one| one["size"] == largest));

    let member = &all[0]["nodes"][0];
    let around = communities(&sandbox, &format!("-c department,office --around {member}"));
    assert!(!around.is_empty() && around.iter().all(|one| one["nodes"].as_array().unwrap().contains(member)));
}

#[test]
fn examples_may_have_commas_in_their_ids_and_the_inference_is_told() {
    let sandbox = Sandbox::cliques("Doe, ", "club");
    let examples: String = (0..5).map(|node| format!(" --like 'Doe, {node}'")).collect();
    let line = format!("acm mine edges.csv --nodes nodes.csv{examples}");
    sandbox.run(&line).expect(0).prints("Inferred from 5 example nodes: club.");
    sandbox.run(&format!("{line} --format csv")).expect(0).says("Inferred from 5 example nodes: club.");
}

#[test]
fn an_empty_result_is_no_error_and_says_why() {
    let sandbox = Sandbox::company();
    let line = "acm mine company.acm -c department,office --min-size 400";
    let why = sandbox.run(&format!("{line} --format json")).expect(0).json()["why_empty"].clone();
    sandbox.run(line).expect(0).prints("No community shares").prints(why.as_str().unwrap());
    let sheet = sandbox.run(&format!("{line} --format members")).expect(0).says(why.as_str().unwrap());
    assert_eq!(sheet.stdout, "node,community\n");
}

#[test]
fn wrong_arguments_exit_with_2_and_a_remedy() {
    let sandbox = Sandbox::company();
    for (options, remedy) in [
        ("--method paper", "concerned"),
        ("-c office --depth 0", "--depth is 0"),
        ("--communities 481", "--communities is 481"),
        ("--communities 3 -c office", "no concerned attributes"),
        ("--communities 3 --like e001,e002", "example nodes"),
        ("--communities 3 --method paper", "other method"),
        ("-c departmnet", "did you mean \"department\"?"),
        ("-c office=Torontoo", "Toronto"),
        ("-c age=old", "\"old\""),
        ("-c office --around nobody", "no node has the id \"nobody\""),
        ("-c office --beta-c 2", "--beta-c is 2, but must be between 0 and 1"),
        ("-c office --theta -1", "--theta is -1"),
        ("-c office --top 0", "--top is 0"),
        ("-c office --threads 0", "--threads"),
        ("-c office --method best", "robust, paper"),
        ("-c office -o out.xlsx", "give --format"),
        ("-c office --members-only", "graphml"),
    ] {
        assert_eq!(sandbox.run(&format!("acm mine company.acm {options}")).expect(2).says(remedy).stdout, "");
    }
    assert_eq!(sandbox.files(), ["company.acm", "edges.csv", "nodes.csv"]);
}

#[test]
fn a_mistyped_vector_level_is_an_error() {
    let sandbox = Sandbox::company();
    let output = sandbox.command("acm mine company.acm").env("ACM_VECTOR_LEVEL", "avx3").output().unwrap();
    Run::from(output).expect(2).says("ACM_VECTOR_LEVEL");
}

#[test]
fn a_label_given_for_an_id_leads_to_the_id() {
    let run =
        Sandbox::cliques("n", "club").run("acm mine edges.csv --nodes nodes.csv -c club --around 'person 7'");
    run.expect(2).says("it is the label of node \"n7\"");
}

#[test]
fn the_extension_chooses_the_format_unless_one_is_named() {
    let sandbox = Sandbox::cliques("n", "club");
    for (file, options, start) in [
        ("a.html", "", "<!DOCTYPE html>"),
        ("a.JSON", "", "{\n"),
        ("a.jsonl", "", "{\"method\""),
        ("a.csv", "", "node,community\n"),
        ("a.graphml", "", "<?xml"),
        ("a.txt", "", "8 communities share club; 2 are shown"),
        ("b.csv", "--format communities", "community,size,"),
    ] {
        let run =
            sandbox.run(&format!("acm mine edges.csv --nodes nodes.csv -c club --top 2 -o {file} {options}"));
        assert_eq!(run.expect(0).says(&format!("Wrote 2 of 8 communities to {file}")).stdout, "");
        assert!(sandbox.read(file).starts_with(start), "{file}");
    }
}

#[test]
fn either_sheet_is_parquet_if_the_name_says_so_and_a_csv_tells_of_changed_ids() {
    let sandbox = Sandbox::cliques("@", "club");
    let run =
        |options| sandbox.run(&format!("acm mine edges.csv --nodes nodes.csv -c club {options}")).expect(0);
    run("-o a.parquet").says("(format parquet)");
    run("--format communities -o b.parquet").says("(format communities-parquet)");
    assert!(std::fs::read(sandbox.path("b.parquet")).unwrap().starts_with(b"PAR1"));
    run("--format csv --quiet").says("warning: the CSV changes 64 ids").prints("'@0,");
    run("--format csv --top 3").says("Wrote 3 of 8 communities.");
}

#[test]
fn a_failed_run_spoils_no_file() {
    let sandbox = Sandbox::company();
    let nodes = sandbox.read("nodes.csv");
    sandbox
        .run("acm mine edges.csv --nodes nodes.csv -c office -o ./nodes.csv")
        .expect(2)
        .says("is an input");
    sandbox.run("acm mine company.acm -c office --format json -o company.acm").expect(2).says("is an input");
    sandbox.run("acm mine company.acm -c nothing -o nodes.csv").expect(2);
    sandbox
        .run("acm mine company.acm -c office -o nowhere/a.json")
        .expect(1)
        .says("cannot write nowhere/a.json");
    assert_eq!(sandbox.read("nodes.csv"), nodes);
    assert_eq!(sandbox.files(), ["company.acm", "edges.csv", "nodes.csv"]);
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let sandbox = Sandbox::new();
    sandbox.run("acm generate --nodes 3000 --kind mixed -o g.acm").expect(0);
    let formats = [
        ("robust", "json"),
        ("paper", "json"),
        ("robust", "html"),
        ("robust", "graphml"),
        ("paper", "table"),
    ];
    for (method, format) in formats {
        let line = format!("acm mine g.acm -c a0 --method {method} --pin-concerned --format {format}");
        let outputs =
            [1, 2, 3, 16].map(|threads| sandbox.run(&format!("{line} --threads {threads}")).expect(0));
        assert!(outputs.iter().all(|run| run.stdout == outputs[0].stdout), "{line}");
        assert!(outputs[0].stderr.is_empty() && !outputs[0].stdout.starts_with("No community"), "{line}");
    }
}

#[test]
fn timings_are_three_words_a_line_and_leave_the_result_alone() {
    let sandbox = Sandbox::company();
    let timed = sandbox.run("acm mine company.acm -c office --format json --timings --quiet").expect(0);
    assert_eq!(timed.stdout, sandbox.run("acm mine company.acm -c office --format json").stdout);
    let phase = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        ["timing", phase, seconds] if seconds.parse::<f64>().is_ok() => phase.to_owned(),
        _ => panic!("{line}"),
    };
    let phases: Vec<String> = timed.stderr.lines().map(phase).collect();
    assert!(phases.len() > 3 && phases[0] == "open" && phases.ends_with(&["write".into(), "total".into()]));
}

#[test]
fn escapes_in_names_and_arguments_never_reach_the_terminal() {
    let sandbox = Sandbox::cliques("\u{1b}[2J", "club\u{1b}[31m\u{9b}");
    for arguments in [
        "info",
        "info --format json",
        "suggest",
        "suggest --format json",
        "mine -c 'club\u{1b}[31m\u{9b}'",
        "mine -c club",
        "mine -c x --method '\u{1b}]0;x\u{7}'",
        "mine -c x -o '\u{1b}[2J/a.json'",
    ] {
        let run = sandbox.run(&format!("acm {arguments} edges.csv --nodes nodes.csv"));
        let text = run.stdout + &run.stderr;
        assert!(!text.is_empty() && !text.contains(['\u{1b}', '\u{9b}', '\u{7}']), "{arguments:?}: {text:?}");
    }
}
