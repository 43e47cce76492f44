//! A user of the libraries of release 0.1.0. If this fails, mend the libraries, not this file.

use std::error::Error;
use std::io::{Cursor, Write};
use std::path::Path;

use acm_convert::{
    DateOrder, Duplicates, ErrorKind, Ids, Input, Options, Tables, convert, convert_tables, convert_to_file,
};
use acm_graph::{
    Adjacency, AtomicFile, Column, Graph, GraphError, GraphWriter, Kind, MAGIC, Monitor, Network, NodeName,
    NodeNames, Scaling, Strings, Value, Values,
};
use acm_miner::{Concern, Funnel, Method, MineError, Miner, Outcome, Query, Scale, SharedValue};
use acm_report::{Format, Report};
use acm_synth::{AttributeKind, Group, GroupFile, Parameters, evaluate, generate};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

const NODES: u32 = 96;
const CLUB_SIZE: u32 = 12;

fn main() -> Result {
    let folder = tempfile::tempdir()?;
    let graph = write_a_graph(folder.path())?;
    read(&graph)?;
    convert_files_and_tables(folder.path())?;
    let miner = Miner::new(graph);
    report(miner.graph(), &mine(&miner)?, folder.path())?;
    ask_in_other_ways(&miner)?;
    score_a_benchmark(folder.path())
}

fn strings(texts: impl IntoIterator<Item = String>) -> Strings {
    let mut strings = Strings::default();
    texts.into_iter().for_each(|text| strings.push(&text));
    strings
}

/// Eight cliques, each a club of its own age. The first plays chess.
fn write_a_graph(folder: &Path) -> Result<Graph> {
    let club = |node: u32| node / CLUB_SIZE;
    let edges: Vec<_> = (0..NODES).flat_map(|u| (club(u) * CLUB_SIZE..u).map(move |v| [u, v])).collect();
    let adjacency = Adjacency::from_edges(NODES as usize, &edges)?;
    assert_eq!((adjacency.node_count(), adjacency.edge_count(), adjacency.neighbors(0).len()), (96, 528, 11));
    let mut network = Network::new(NodeNames::Integers((100..196).collect()), adjacency);
    network.labels = Some(strings((0..NODES).map(|node| format!("Member {node}"))));
    let codes = (0..NODES).map(|node| club(node) + 1).collect();
    let values = (0..NODES).map(|node| f64::from(20 + 5 * club(node))).collect();
    network.attributes = vec![
        (
            "club".into(),
            Column::Categorical { codes, labels: strings((0..8).map(|club| format!("c{club}"))) },
        ),
        ("age".into(), Column::Numerical { values, scaling: Scaling::Linear }),
        ("chess".into(), Column::Binary { holders: (0..CLUB_SIZE).collect() }),
    ];
    network.save(folder.join("clubs.acm"))?;
    let graph = Graph::open(folder.join("clubs.acm"))?;
    assert_eq!(network.to_graph()?.fingerprint(), graph.fingerprint());

    let sink = Cursor::new(Vec::new());
    let mut writer = GraphWriter::new(sink, Path::new("memory"), &network.names, network.labels.as_ref())?;
    let (offsets, neighbors) = graph.adjacency();
    writer.neighbors(neighbors)?;
    writer.offsets(offsets)?;
    network.attributes.iter().try_for_each(|(name, column)| writer.attribute(name, column))?;
    assert!(writer.finish()?.into_inner() == graph.as_bytes());
    Ok(graph)
}

fn read(graph: &Graph) -> Result {
    graph.check()?;
    graph.verify()?;
    assert!(graph.as_bytes().starts_with(&MAGIC) && graph.format_version() == 1);
    assert_eq!(Graph::from_bytes(graph.as_bytes())?.edge_count(), 528);
    assert!(matches!(Graph::open("absent.acm"), Err(GraphError::Io { .. })));
    assert_eq!((graph.name(1), graph.label(1)), (NodeName::Integer(101), Some("Member 1")));
    assert_eq!((graph.find_node("101"), graph.neighbors(1)[0]), (Some(1), 0));
    for attribute in graph.attributes() {
        match attribute.values {
            Values::Categorical(column) => {
                assert_eq!((column.find_label("c1"), column.code(12), column.count(2)), (Some(2), 2, 12));
                assert_eq!(attribute.value(12), Value::Label("c1"));
            }
            Values::Numerical(column) => {
                assert_eq!((column.range(), column.get(0)), ((20.0, 55.0), Some(20.0)))
            }
            Values::Binary(column) => assert!(column.holds(0) && !graph.tags().holds(12, column.tag())),
        }
    }
    Ok(())
}

fn convert_files_and_tables(folder: &Path) -> Result {
    let (edges, monitor) =
        (Input::Bytes(b"a;b\nann;bob\nbob;ann\nbob;cy\ncy;cy\n".to_vec()), Monitor::default());
    let mut options = Options::default();
    options.nodes.push(Input::Bytes(b"who;zip;likes\nann;1;x|y\nbob;0;y\nbob;2;y\n".to_vec()));
    (options.source, options.target, options.id) = (Some("a".into()), Some("b".into()), Some("who".into()));
    (options.categorical, options.tags) = (vec!["zip".into()], vec!["likes".into()]);
    (options.missing, options.duplicates) = (vec!["zip=0".into()], Duplicates::First);
    (options.delimiter, options.edge_header, options.date_order) =
        (Some(';'), Some(true), Some(DateOrder::DayFirst));
    let (graph, summary) = convert(&edges, &options, &monitor)?;
    assert_eq!((summary.nodes, summary.edges, summary.loops, summary.unlisted_nodes), (3, 2, 1, 1));
    let zip = graph.find_attribute("zip").ok_or("no zip")?;
    assert_eq!((zip.kind(), zip.present, summary.attributes), (Kind::Categorical, 1, 3));

    convert_to_file(&edges, &folder.join("small.acm"), &options, &monitor)?;
    assert_eq!(Graph::open(folder.join("small.acm"))?.fingerprint(), graph.fingerprint());
    let error = convert(&Input::Path("absent.csv".into()), &Options::default(), &monitor).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Io(_)) && error.path().is_some() && error.line().is_none());

    let mut tables = Tables::new(Ids::Integers(vec![1, 2]), Ids::Integers(vec![2, 3]));
    tables.nodes = Some(Ids::Integers(vec![1, 2, 3]));
    tables.columns.push(("x".into(), acm_convert::Values::Typed(Column::numerical(vec![0.5, 1.5, 4.0]))));
    assert_eq!(convert_tables(tables, &Options::default(), &monitor)?.0.attributes().len(), 1);
    Ok(())
}

fn mine(miner: &Miner) -> Result<Outcome> {
    let mut query = Query::new(["club"]);
    (query.method, query.pin_concerned, query.min_seed_size) = (Method::Paper, true, Some(5));
    (query.pi, query.theta, query.beta_c, query.beta_d) = (2.0, 1.5, 0.4, 0.6);
    (query.scale, query.min_size, query.top) = (Scale::Exact, Some(3), Some(5));
    let outcome = miner.mine_monitored(&query, &Monitor::default())?;
    let Funnel { backbone_edges, seeds, candidates, matching, distinct, .. } = outcome.funnel;
    assert_eq!((backbone_edges, [seeds, candidates, matching, distinct]), (528, [8; 4]));
    assert_eq!(
        (outcome.communities.len(), outcome.scale, &outcome.concerned[..]),
        (5, Scale::Exact, &[0][..])
    );
    assert!(outcome.why_empty().is_none() && outcome.inferred.is_empty() && !outcome.timings.is_empty());
    let first = &outcome.communities[0];
    assert!(
        first.nodes.len() == 12
            && first.fitness > 0.99
            && first.evidence.is_none()
            && first.outliers.is_empty()
    );
    let shared = first.shared[0];
    assert!(matches!(shared.value, SharedValue::Category(_)));
    assert_eq!((shared.attribute, shared.share_inside, shared.share_overall), (0, 1.0, 0.125));
    Ok(outcome)
}

fn ask_in_other_ways(miner: &Miner) -> Result {
    let best = |query: &Query| miner.mine(query).map(|outcome| outcome.communities[0].nodes.clone());
    let second_club: Vec<u32> = (12..24).collect();
    let concerns = Concern::parse_list("club=c1", miner.graph())?;
    assert_eq!(concerns, [Concern::with_value("club", "c1")]);
    assert_eq!(Concern::format_list(&concerns, miner.graph()), "club=c1");
    assert_eq!(best(&Query::new(concerns))?, second_club);
    let mut query = Query::new([Concern::new("club")]);
    query.around = Some("115".into());
    assert_eq!(best(&query)?, second_club);
    query = Query::default();
    query.like = (112..118).map(|id| id.to_string()).collect();
    assert!(
        miner.mine(&query)?.communities.iter().any(|one| one.nodes == second_club && one.evidence.is_some())
    );

    let suggestions = miner.suggest(2)?;
    let best = &suggestions.singles[0];
    assert!(
        best.attributes.len() == 1 && best.observed > best.expected && best.lift > 1.0 && best.score > 0.0
    );
    assert!(miner.scale(&[1], Scale::Exact)? < 1e-9);
    assert!(matches!(miner.mine(&Query::new(["clubb"])), Err(MineError::UnknownAttribute { .. })));
    let monitor = Monitor::default();
    monitor.cancel();
    assert!(matches!(miner.mine_monitored(&Query::new(["club"]), &monitor), Err(MineError::Cancelled)));
    Ok(())
}

fn report(graph: &Graph, outcome: &Outcome, folder: &Path) -> Result {
    let report = Report::new(graph, outcome).title("Clubs").members_only(true);
    assert!(report.describe(&outcome.communities[0]).starts_with("12 nodes · club c"));
    for &format in Format::ALL {
        let mut bytes = Vec::new();
        report.write(format, &mut bytes)?;
        assert!(
            String::from_utf8(bytes)?.contains("communit")
                && Format::from_name(format.name()) == Some(format)
        );
    }
    let path = folder.join("members.csv");
    let mut file = AtomicFile::create(&path)?;
    report.write(Format::from_path(&path).ok_or("no format")?, &mut file)?;
    file.flush()?;
    file.commit()?;
    assert!(
        std::fs::read_to_string(&path)?.starts_with("node,community\n")
            && AtomicFile::would_replace(&path, &path)
    );
    Ok(())
}

fn score_a_benchmark(folder: &Path) -> Result {
    let (mut parameters, monitor) = (Parameters::default(), Monitor::default());
    (parameters.nodes, parameters.kind, parameters.mu, parameters.seed) =
        (1000, AttributeKind::Categorical, 0.1, 7);
    let benchmark = generate(&parameters, &monitor)?;
    benchmark.save_edges(folder.join("edges.csv"), &monitor)?;
    benchmark.save_nodes(folder.join("nodes.csv"), &monitor)?;
    benchmark.save_truth(folder.join("truth.json"), &monitor)?;
    let truth = GroupFile::open(folder.join("truth.json"))?.communities;
    assert_eq!(truth, benchmark.truth());

    let graph = benchmark.network.to_graph()?;
    let outcome = Miner::new(graph.clone()).mine(&Query::new(["a0"]))?;
    let ids = |nodes: &[u32]| nodes.iter().map(|&node| graph.name(node).to_string()).collect::<Vec<_>>();
    let found: Vec<Group> =
        outcome.communities.iter().map(|one| Group::new(ids(&one.nodes), ["a0"])).collect();
    let score = evaluate(&truth, &found, &["a0"]);
    assert!(score.planted > 0 && score.q > Some(0.9) && score.precision > Some(0.9), "{score:?}");
    Ok(())
}
