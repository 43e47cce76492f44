use serde_json::Value;

use crate::common::Sandbox;

const QUERIES: &str = "\u{feff}# Teams, then clubs\r\n\
    department,office\r\n\
    \r\n\
    ofice\r\n\
    office=Toronto, department --top 1 --method paper\r\n\
    office --no-such-flag\r\n\
    --concerned 'office,runner'";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::company();
    sandbox.write("queries.txt", QUERIES);
    sandbox
}

#[test]
fn each_answer_is_that_of_its_own_run_and_bad_lines_lose_nothing() {
    let sandbox = sandbox();
    let run = sandbox.run("acm mine company.acm --queries queries.txt --top 5 --format json").expect(3);
    let run = run
        .says("queries.txt, line 4: no attribute is named \"ofice\"")
        .says("line 6")
        .says("2 of 5 queries");
    let mut answers = run.json();
    for (index, options) in [
        (0, "-c department,office --top 5"),
        (2, "-c office=Toronto,department --top 1 --method paper"),
        (4, "-c office,runner --top 5"),
    ] {
        assert!(answers[index].as_object_mut().unwrap().remove("query").is_some());
        assert_eq!(
            answers[index],
            sandbox.run(&format!("acm mine company.acm --format json {options}")).json()
        );
    }
    assert_eq!(answers[1]["query"], "ofice");
    assert!(answers[3]["error"].as_str().unwrap().contains("--no-such-flag"));
}

#[test]
fn every_common_output_marks_the_answers_with_their_query() {
    let sandbox = sandbox();
    let run = |options| sandbox.run(&format!("acm mine company.acm --queries queries.txt {options}"));
    run("").expect(3).prints("> department,office\n").prints("\n\n> --concerned 'office,runner'\n");
    run("--format members").prints("query,node,community\n\"department,office\",e");
    run("--format communities").prints("query,community,size").prints("\n\"department,office\",1,");
    run("--format members --min-size 400").says("queries.txt, line 2: All ");
    run("-o all.html").expect(2).says("put -o FILE on each line");

    run("-o all.jsonl").expect(3);
    let lines: Vec<Value> =
        sandbox.read("all.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(Value::Array(lines), run("--format json").json());
}

#[test]
fn a_line_may_have_its_own_file_but_not_one_in_use() {
    let sandbox = Sandbox::company();
    let queries =
        "office -o a.html\nage -o ./a.html\noffice -o queries.txt\noffice --format json\nage -o b.csv\n";
    sandbox.write("queries.txt", queries);
    let run = sandbox.run("acm mine company.acm --queries queries.txt").expect(3);
    run.says("line 2: ./a.html is already an output").says("line 3: queries.txt is an input").says("line 4");
    assert!(sandbox.read("a.html").contains("share office") && sandbox.read("b.csv").starts_with("node,"));
    assert_eq!(sandbox.read("queries.txt"), queries);
}

#[test]
fn a_file_without_queries_is_an_error() {
    let sandbox = Sandbox::company();
    sandbox.write("empty.txt", "# nothing\n");
    sandbox.run("acm mine company.acm --queries empty.txt").expect(1).says("empty.txt: there is no query");
    sandbox.run("acm mine company.acm --queries company.acm").expect(1).says("not UTF-8 text");
    sandbox.run("acm mine company.acm --queries absent.txt").expect(1).says("absent.txt");
}
