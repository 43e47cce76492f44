//! Tables in which a row is not simply an edge.

use acm_convert::{ErrorKind, Format};

use crate::common::{assert_fails, attempt, read};
use crate::teams::{FROM_0, FROM_1, Naming, Teams, WORDS, assert_stops, joined, lines, with_ends};
use crate::{attempt_tables, list, tables};

fn matrix(
    teams: &Teams,
    top: &str,
    side: Option<Naming>,
    entry: impl Fn(bool, bool) -> &'static str,
) -> String {
    teams.per_person(top, |a| {
        let entries = (1..=teams.size).map(|b| entry(teams.is_tied(a, b), a == b).to_owned());
        joined(side.map(|id| id(a)).into_iter().chain(entries), ",")
    })
}

fn bit(is_tied: bool, _: bool) -> &'static str {
    if is_tied { "1" } else { "0" }
}

#[test]
fn matrices_with_any_labels_or_none() {
    // The larger takes several blocks.
    for teams in [40, 600].map(Teams::new) {
        let top = |id: Naming| joined((1..=teams.size).map(id), ",");
        for id in [WORDS, FROM_0] {
            teams.assert_reads(&matrix(&teams, &top(id), None, bit), id);
        }
        teams.assert_reads(&matrix(&teams, "", None, bit).replace(',', " "), FROM_0);
    }
    let teams = Teams::new(40);
    let top = |id: Naming| joined((1..=40).map(id), ",");
    teams.assert_reads(&matrix(&teams, "", None, bit), FROM_1);
    teams.assert_reads(&matrix(&teams, &top(WORDS), None, bit).replace('\n', ",\n"), WORDS);
    teams.assert_reads(&matrix(&teams, "", Some(WORDS), bit), WORDS);
    teams.assert_reads(&matrix(&teams, &top(WORDS), Some(WORDS), bit), WORDS);
    teams.assert_reads(&matrix(&teams, &top(|p| format!("V{p}")), None, bit), FROM_0);
    teams.assert_reads(&matrix(&teams, &format!(",{}", top(|p| format!("X{p}"))), Some(FROM_1), bit), FROM_1);
    teams.assert_reads(&matrix(&teams, &format!(",{}", top(|p| format!("V{p}"))), Some(WORDS), bit), WORDS);
}

#[test]
fn matrices_with_missing_cells_and_other_entries() {
    let teams = Teams::new(40);
    let top = format!("who,{}", joined((1..=40).map(WORDS), ","));
    for [tie, none, diagonal] in
        [["1", "0", "NA"], ["2.5", "", "-"], ["x", "", ""], ["TRUE", "FALSE", "nan"], ["1", ".", "."]]
    {
        let entry = |is_tied, is_diagonal| {
            if is_tied {
                tie
            } else if is_diagonal {
                diagonal
            } else {
                none
            }
        };
        teams.assert_reads(&matrix(&teams, &top, Some(WORDS), entry), WORDS);
    }
    let summed = read(",a,b,c,Total\na,0,1,1,2\nb,1,0,0,1\nc,1,0,0,1\nTotal,2,1,1,4\n");
    assert_eq!((summed.ids(), summed.edges()), ("a|b|c".into(), "a-b a-c".into()));
    read(",a,b,age\na,0,1,30\nb,1,0,41\n").assert_notes("2 rows for 3 columns");
    let coded =
        attempt_tables(",a,b,c\na,0,1,9\nb,1,0,0\nc,9,9,9\n", &[], |options| options.missing = list("9"))
            .unwrap();
    assert_eq!((coded.ids(), coded.edges()), ("a|b|c".into(), "a-b".into()));
}

#[test]
fn short_edge_lists_are_no_matrices() {
    assert_eq!(read("1 2 1\n2 3 1\n3 1 1\n").edges(), "1-2 1-3 2-3");
    assert_eq!(read("u,v,w,t\n1,2,5,7\n2,3,1,8\n3,4,2,9\n4,1,1,9\n").edges(), "1-2 1-4 2-3 3-4");
}

fn survey(teams: &Teams, id: Naming, header: &str, blank: &str) -> String {
    let most = (1..=teams.size).map(|p| teams.friends(p).len()).max().unwrap();
    let header = format!("{header},{}", joined((1..=most).map(|number| format!("pick_{number}")), ","));
    teams.per_person(&header, |p| {
        let named = teams.friends(p).into_iter().map(id).chain(std::iter::repeat(blank.to_owned()));
        format!("{},{},{}", id(p), teams.team(p), joined(named.take(most), ","))
    })
}

#[test]
fn a_respondent_is_tied_to_each_nominee() {
    for (teams, id) in
        [40, 1500].map(Teams::new).iter().flat_map(|teams| [FROM_1, WORDS].map(|id| (teams, id)))
    {
        for blank in ["", "NA"] {
            let text = survey(teams, id, "ego,class", blank);
            assert_eq!(read(&text).edges(), teams.assert_reads(&text, id).edges());
        }
    }
    let teams = Teams::new(40);
    let zeros =
        attempt_tables(&survey(&teams, FROM_1, "id,class", "0"), &[&teams.nodes(FROM_1)], |options| {
            options.missing = list("0")
        });
    teams.assert_in(&zeros.unwrap(), FROM_1, "team");
    assert_eq!(read("friend2,friend1,id\n3,2,1\nn/a,1,2\n2,1,3\n").edges(), "1-2 1-3 2-3");
    let two = read("id,friend1,friend2\n1,2,3\n2,1,\n3,1,2\n4,,\n");
    assert_eq!((two.ids(), two.edges()), ("1|2|3|4".into(), "1-2 1-3 2-3".into()));
    teams.assert_reads(&teams.per_tie("id,node1,node2", |number, a, b| format!("{number},{a},{b}")), FROM_1);
}

#[test]
fn nominations_in_doubt_are_named_by_flags() {
    let teams = Teams::new(40);
    let picks = |p: usize, count| joined(teams.friends(p).into_iter().take(count).map(WORDS), ",");
    let two_questions =
        teams.per_person("id,friend1,friend2,advice1,advice2", |p| format!("{},{}", WORDS(p), picks(p, 4)));
    assert_stops(&two_questions, &[], "--source 'id' --target 'friend1,friend2'");
    let pair = teams
        .per_person("id,q1,q2", |p| format!("{p},{}", joined(teams.friends(p).into_iter().take(2), ",")));
    assert_stops(&pair, &[&teams.nodes(FROM_1)], "--source 'id' --target 'q1,q2'");
    let lettered = teams.per_person("id,pickA,pickB,pickC", |p| format!("{},{}", WORDS(p), picks(p, 3)));
    assert_eq!(read(lettered).summary.edges_read, 120);
    let worded = teams.per_person("who,best,next,last", |p| format!("{},{}", WORDS(p), picks(p, 3)));
    assert_stops(&worded, &[], "--source 'who' --target 'best,next,last'");
    assert_eq!(with_ends(&worded, &[], "who", "best,next,last").unwrap().summary.edges_read, 120);
}

#[test]
fn a_cell_may_list_the_targets() {
    let teams = Teams::new(40);
    let styles = [("", "|", ""), ("", "; ", ""), ("", ",", ""), ("", " ", ""), ("[", ", ", "]")];
    for (id, (open, separator, close)) in
        [FROM_1, WORDS].into_iter().flat_map(|id| styles.map(|style| (id, style)))
    {
        let text = teams.per_person("from,to", |p| {
            let later = teams.friends(p).into_iter().filter(|&other| other > p);
            format!("{},\"{open}{}{close}\"", id(p), joined(later.map(id), separator))
        });
        assert_eq!(read(&text).edges(), teams.assert_reads(&text, id).edges());
    }
    assert_eq!(read("from,to\n\"Lee, Ann\",\"Ray, Bo\"\n\"Ray, Bo\",\"Fox, Cy\"\n").graph.node_count(), 3);
    assert_eq!(read("1: 2 3\n2: 3\n4:\n").edges(), "1-2 1-3 2-3");
    let asked = attempt_tables("from,to\na,x/y\n", &[], |options| {
        (options.input_format, options.tag_separator) = (Some(Format::TargetLists), Some('/'))
    });
    assert_eq!(asked.unwrap().edges(), "a-x a-y");
}

#[test]
fn an_edge_may_take_two_rows() {
    for (teams, id) in
        [40, 1500].map(Teams::new).iter().flat_map(|teams| [FROM_1, WORDS].map(|id| (teams, id)))
    {
        teams.assert_reads(
            &teams.per_tie("edge_id,node", |n, a, b| format!("{n},{}\n{n},{}", id(a), id(b))),
            id,
        );
        teams.assert_reads(
            &teams.per_tie("call,role,who", |n, a, b| format!("{n},from,{}\n{n},to,{}", id(a), id(b))),
            id,
        );
    }
    let asked = |text| {
        attempt_tables(text, &[], |options| {
            (options.input_format, options.edge_header) = (Some(Format::PairedRows), Some(false))
        })
    };
    assert_eq!(asked("k a\nl b\nk b\nl c\n").unwrap().edges(), "a-b b-c");
    assert_fails(asked("k a\nk b\nl c\n"), ErrorKind::Malformed, None, "only one end");
    assert_fails(asked("k a\nk b\nk c\n"), ErrorKind::Malformed, None, "more than two rows");
}

#[test]
fn sif_has_a_type_between_its_nodes() {
    let teams = Teams::new(40);
    for id in [FROM_1, WORDS] {
        teams.assert_reads(
            &teams.per_tie("", |n, a, b| format!("{}\t{}\t{}", id(a), ["binds", "blocks"][n % 2], id(b))),
            id,
        );
        teams.assert_reads(
            &teams.per_person("", |p| {
                format!("{} pp {}", id(p), joined(teams.friends(p).into_iter().map(id), " "))
            }),
            id,
        );
    }
    let found = read("first\nheat shock\tpp\tb\tc\nb\tpd\tc\nlast\n");
    assert_eq!(
        (found.ids(), found.edges()),
        ("b|c|first|heat shock|last".into(), "b-c b-heat shock c-heat shock".into())
    );
    assert_eq!(read("1 jazz 5\n2 folk 1\n3 jazz 2\n5 folk 2\n").edges(), "1-jazz 2-folk 3-jazz 5-folk");
}

#[test]
fn nodexl_has_group_titles_above_its_headers() {
    let teams = Teams::new(40);
    let edges = teams.per_tie(",,Visual Properties,\nVertex 1,Vertex 2,Color,Width", |_, a, b| {
        format!("{},{},,", WORDS(a), WORDS(b))
    });
    let nodes = teams.per_person(",Do Not Edit,Other Columns\nVertex,ID,team", |p| {
        format!("{},{},{}", WORDS(p), p + 2, teams.team(p))
    });
    teams.assert_in(&tables(&edges, &[&nodes]), WORDS, "team");
    teams.assert_in(&tables(&format!("Our club,,,\n{edges}"), &[&nodes]), WORDS, "team");
}

#[test]
fn neo4j_headings_give_types_and_spaces_of_ids() {
    let people = "name,personId:ID(Person),born:int,likes:string[],note:IGNORE,:LABEL\nAnn,1,1970,tea;jam,x,Person\nBo,2,1985,tea,y,Person\n";
    let knows = tables(":TYPE,:START_ID(Person),:END_ID(Person)\nKNOWS,1,2\n", &[people]);
    assert_eq!((knows.edges(), knows.attributes()), ("1-2".into(), vec!["born", "jam", "labels", "tea"]));
    let films = "movieId:ID(Movie),:LABEL\n1,Movie\n2,Movie\n";
    let acts = tables(":START_ID(Person),role,:END_ID(Movie)\n1,Zed,1\n2,Yan,1\n", &[people, films]);
    assert_eq!(
        (acts.edges(), acts.values("labels")),
        ("1-Movie:1 2-Movie:1".into(), "Person|Person|Movie|Movie".into())
    );
}

#[test]
fn two_kinds_of_node_are_pointed_out_and_can_be_kept_apart() {
    let wrote = lines("author_id,paper_id", ["1,2", "1,3", "2,1", "3,1"].map(String::from).into_iter());
    read(&wrote).assert_notes("--two-mode");
    let apart =
        attempt_tables(&wrote, &["paper_id,pages\n1,9.5\n"], |options| options.two_mode = true).unwrap();
    assert_eq!(
        (apart.graph.node_count(), apart.graph.edge_count(), apart.values("pages")),
        (6, 4, "|||9.5||".into())
    );
    assert_eq!(read(wrote.replace("paper", "reviewer")).summary.warnings, [""; 0]);
}

#[test]
fn a_missing_end_is_no_hub() {
    let teams = Teams::new(40);
    for (id, marker) in [(FROM_1, "NA"), (WORDS, "NA"), (FROM_1, "nan")] {
        let edges = format!("{}{},{marker}\n{marker},{}\n", teams.edges(id), id(1), id(2));
        teams.assert_reads(&edges, id).assert_notes("2 rows with an empty end");
    }
    let with = |edges, nodes: &[&str], marker| {
        attempt_tables(edges, nodes, |options| options.missing = list(marker)).unwrap().edges()
    };
    assert_eq!(with("from,to\na,b\na,?\n", &[], "?"), "a-b");
    assert_eq!(with("from,to\n1,2\n1,-9\n", &[], "to=-9"), "1-2");
    assert_eq!(with("0,1\n", &["id,dorm\n0,0\n1,5\n"], "0"), "0-1");
    assert!(attempt("1,2\n1,NA\n").is_ok_and(|found| found.edges() == "1-2"));
}

#[test]
fn a_row_of_sources_above_a_row_of_targets() {
    // The larger has rows that are longer than the head of a file.
    for teams in [40, 9000].map(Teams::new) {
        let row = |end: usize, id: Naming| joined(teams.ties.iter().map(|tie| id(tie[end])), ",");
        let (sources, targets, top) = (row(0, FROM_0), row(1, FROM_0), joined(0..teams.ties.len(), ","));
        teams
            .assert_reads(&format!("{sources}\n{targets}\n").replace(',', " "), FROM_0)
            .assert_notes("read as columns");
        teams.assert_reads(&format!(",{top}\n0,{sources}\n1,{targets}\n"), FROM_0);
        teams.assert_reads(&format!("source,{}\ntarget,{}\n", row(0, WORDS), row(1, WORDS)), WORDS);
    }
    let weighted = format!("1 1 2 2 3 3 4 4\n2 3 3 4 4 5 5 1\n{}\n", joined(11..19, " "));
    let found = attempt_tables(&weighted, &[], |options| options.weight = Some("3".into())).unwrap();
    found.assert_notes("the weights run from 11 to 18");
    assert_stops(
        &format!("{}\n{}\n", joined(0..20, " "), joined(50..70, " ")),
        &[],
        "all but two would go unused",
    );
}

#[test]
fn bare_matrices_as_a_triangle_or_below_their_size() {
    let teams = Teams::new(40);
    teams.assert_reads(
        &teams.per_person("", |a| joined((1..=a).map(|b| bit(teams.is_tied(a, b), false)), " ")),
        FROM_1,
    );
    teams.assert_reads(&matrix(&teams, "40", None, bit).replace(',', " "), FROM_1);
}

#[test]
fn codes_for_nobody_in_a_survey_are_no_nodes() {
    let teams = Teams::new(40);
    let header = format!("pupil,{}", joined((1..=12).map(|number| format!("friend{number}")), ","));
    for nobody in ["0", "-99", "999", "-"] {
        let survey = teams.per_person(&header, |p| {
            let named = teams.friends(p).into_iter().map(FROM_1);
            format!("{p},{}", joined(named.chain(std::iter::repeat(nobody.into())).take(12), ","))
        });
        let found = read(&survey);
        assert_eq!(found.edges(), read(teams.edges(FROM_1)).edges());
        found.assert_notes(&format!("--not-missing '{nobody}'"));
    }
}

#[test]
fn a_node_table_may_list_the_neighbours_in_any_column() {
    let teams = Teams::new(40);
    let friends = |p: usize, separator| joined(teams.friends(p).into_iter().map(WORDS), separator);
    for (open, separator, close) in [("", "/", ""), ("\"(", ", ", ")\""), ("\"c(", ", ", ")\"")] {
        let table = teams.per_person("id,team,knows", |p| {
            format!("{},{},{open}{}{close}", WORDS(p), teams.team(p), friends(p, separator))
        });
        teams.assert_reads(&table, WORDS);
    }
    let both =
        teams.per_person("who,age,likes,asks", |p| format!("{},{p},{1},{1}", WORDS(p), friends(p, "|")));
    assert_stops(&both, &[], "--source 'who' --target 'asks'");
}
