use acm_convert::{ErrorKind, Input, Options};

use crate::common::{assert_fails, assert_malformed, attempt, attempt_with, read};

#[test]
fn repeated_edges_and_no_labels() {
    let found = read(
        "Creator \"x [y]\" # graph [ ]\ngraph[directed 1 node[id 1]node[id 2]node[id 3]\n\
         edge [ source 1 target 2 ] edge [ target 2 source 1 weight 3 ] edge [ source 2 target 1 ] ]",
    );
    assert_eq!((found.ids(), found.edges(), found.labels()), ("1|2|3".into(), "1-2".into(), "||".into()));
    assert_eq!((found.summary.repeated_edges, found.summary.reciprocal_edges), (1, 1));
    found.assert_notes("edge attributes are ignored: \"weight\"");
}

#[test]
fn labels_in_any_script() {
    let labels =
        ["北京", "&#19978;&#x6D77;", "M&uuml;ller &yuml;&nbsp;&quot;", "R&B &x; #1 [\\", "two\nlines"];
    let nodes: String =
        (1..).zip(labels).map(|(id, label)| format!("node [ id {id} label \"{label}\" ]")).collect();
    assert_eq!(
        read(format!("graph [ {nodes} ]")).labels(),
        "北京|上海|Müller ÿ\u{a0}\"|R&B &x; #1 [\\|two\nlines"
    );
}

#[test]
fn chinese_labels_in_a_legacy_encoding() {
    let file = "graph [ node [ id 1 label \"中国人民大学\" ] node [ id 2 label \"北京师范大学的学生\" ] ]";
    assert_eq!(read(encoding_rs::GBK.encode(file).0).labels(), "中国人民大学|北京师范大学的学生");
}

#[test]
fn bare_ids_are_numbers_and_quoted_ones_are_names() {
    let found = read(
        "graph [ node [ id 007 ] node [ id \"007\" ] node [ id A ] edge [ source 7.0 target A ] edge [ source +7 target \"007\" ] ]",
    );
    assert_eq!((found.ids(), found.edges()), ("007|7|A".into(), "007-7 7-A".into()));
}

#[test]
fn nested_lists_give_dotted_names_and_graphics_nothing() {
    let node = |id, x| format!("node [ home [ at [ x {x} ] ] graphics [ x {x} ] source {x} id {id} ]");
    let found = read(format!("graph [ {} {} {} ]", node(1, "1.5"), node(2, "-2.5E1"), node(3, "NAN")));
    assert_eq!(
        (found.attributes(), found.values("home.at.x")),
        (vec!["home.at.x", "source"], "1.5|-25|".into())
    );
}

#[test]
fn repeated_keys_are_tags_unless_they_are_coordinates() {
    let found = read(
        "graph [ node [ id 1 likes \"_networkx_list_start\" likes \"jazz\" at 0.5 at 1.5 ]
         node [ id 2 likes \"jazz\" likes \"folk\" ] node [ id 3 likes \"[]\" at 2 at 3 ] node [ id 4 likes \"folk\" ] ]",
    );
    assert_eq!(found.attributes(), ["folk", "jazz"]);
    assert_eq!((found.values("jazz"), found.values("folk")), ("+|+|-|-".into(), "-|+|-|+".into()));
    found.assert_notes("lists of fractions are ignored: \"at\"");
}

#[test]
fn nodes_without_ids_and_further_graphs() {
    let found = read("graph [ node [ ] node [ id 1 ] node [ ] ] graph [ node [ id 9 ] ]");
    assert_eq!(found.ids(), "#1|#3|1");
    found.assert_notes("only the first of its 2 graphs");
}

#[test]
fn errors_name_their_line() {
    assert_malformed("graph [\nnode [ id 1 label \"a ]\n]\n", 2, "never closed");
    assert_malformed("graph [\nnode [ id 1 label \"5\" 6\" ]\n]", 2, "expected a key but found \"6\"");
    assert_malformed("graph [\n\nnode [ id ]\n]", 3, "\"id\" has no value");
    assert_malformed("graph [\nnode [ id 1\nid 2 ] ]", 3, "id must be given once");
    assert_malformed("graph [\nedge [ source 1 ] ]", 2, "lacks its source or its target");
    assert_malformed("graph [ ]\n]", 2, "found a bracket");
    assert_malformed(
        b"graph [ node [ label \"\xC3\xA9\xC3\xA9\xC3\xA9\" ]\nnode [ label \"\xFF\" ] ]",
        2,
        "not valid UTF-8",
    );
}

#[test]
fn no_truncation_passes() {
    let file = "graph [ node [ id 1 label \"a\" ] edge [ source 1 target 2 ] ]";
    assert!(("graph [".len()..file.len()).all(|length| attempt(&file[..length]).is_err()));
}

#[test]
fn an_edge_list_of_gml_words_is_not_gml() {
    assert_eq!(read("graph tree\ntree forest\ngraph forest\n").graph.edge_count(), 3);
}

#[test]
fn nodes_can_be_named_by_their_label_or_an_attribute() {
    let file = "graph [ edge [ source 0 target 1 ] node [ id 0 label \"1\" name \"x\" team 5 ]
        node [ id 1 label \"2\" name \"y\" team 5 ] node [ id 2 label \"3\" name \"z\" age 7 ] ]";
    read(file).assert_notes("--id label");
    let mut options = Options::default();
    let mut named_by = |id: &str, table: Option<&str>| {
        options.id = Some(id.into());
        options.nodes = Vec::from_iter(table.map(|table| Input::Bytes(table.into())));
        attempt_with(file, &options)
    };
    let found = named_by("label", Some("score,label\n0.5,1\n1.5,2\n2.5,3\n")).unwrap();
    assert_eq!((found.edges(), found.values("score")), ("1-2".into(), "0.5|1.5|2.5".into()));
    assert_eq!(named_by("name", None).unwrap().edges(), "x-y");
    assert_eq!(named_by("key", Some("score,key\n0.5,0\n1.5,1\n")).unwrap().edges(), "0-1");
    assert_fails(
        named_by("team", None),
        ErrorKind::Malformed,
        None,
        "node \"1\" is not the only one with its \"team\"",
    );
    assert_fails(named_by("age", None), ErrorKind::Malformed, None, "node \"0\" has no \"age\"");
}

#[test]
fn none_is_missing_only_where_igraph_wrote_it() {
    let graph = "graph [ node [ id 1 faith \"None\" ] node [ id 2 faith \"Zen\" ] ]";
    assert_eq!(read(graph).values("faith"), "None|Zen");
    assert_eq!(read(format!("Creator \"igraph version 1.0.0\"\n{graph}")).values("faith"), "|Zen");
}
