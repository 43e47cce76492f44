//! What the words in a column's name suggest about its values.

/// At the start of a name, these make a quantity of whatever follows.
const QUANTITY_PREFIXES: &str = "n nb no num number count total sum min max avg mean median years days";
const QUANTITY_WORDS: &str = "age amount balance betweenness budget capacity centrality citations comments cost \
    count days degree depth distance duration experience followers following frequency friends height hours \
    income indegree length likes minutes months outdegree percent points population posts price quantity rank \
    rating revenue salary sales score seconds seniority size span temperature tenure time timestamp total \
    tweets views volume votes weeks weight width years";
const CODE_WORDS: &str = "affiliation branch building campus category city class club cluster code cohort color \
    colour community company component country county course department dept district division dorm dormitory \
    ethnicity fac faculty fips flag gender genre group hall highschool house id index industry institution kind \
    label language locale location major membership minor nationality occupation office partition party plz \
    postal postcode practice province race region religion residence role room school section sector segment \
    sex site state status subject team topic type university ward zip zipcode zone";
/// These say whether, or how strongly, a pair is tied.
const TIE_WORDS: &str = "adj adjacent adjacency connected connection contact contacts count edge edges exists \
    freq frequency friend friends friendship interact interacts interaction interactions knows link linked links \
    n nominated present related strength tie tied ties value w weight weights wt";
/// These say when a tie was made or of what sort it is, so that 0 is a value like any other.
const CIRCUMSTANCE_WORDS: &str = "category class color colour date day directed distance end hour id index key kind \
    layer month mutual period reciprocal reciprocated round sign start step t time timestamp ts type wave week year";
/// What people take part in, make or choose. These are not numbered together with the people.
const THING_WORDS: &str = "album article artist board book business class club committee company conference course \
    disease doc document event film forum game group item keyword movie organisation organization page paper patent \
    post product project publication repo repository session skill song tag team term thread topic track venue";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hint {
    Quantity,
    Code,
    Year,
}

const EDGE_TABLE_WORDS: &str = "adj adjacency arcs connections edge edgelist edges interactions kanten link links \
    matrix relations relationships ties";
const NODE_TABLE_WORDS: &str = "actors attributes elements knoten members node nodelist nodes people persons vertex \
    vertices";

const TOTAL_WORDS: &str =
    "average avg gesamt grandtotal mean median overall subtotal sum summe totaal total totale totals";

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// The last telling word decides, as in `class_size` and `age_group`.
pub(crate) fn hint(name: &str) -> Option<Hint> {
    let words = words(name);
    if words.len() > 1 && is_in(QUANTITY_PREFIXES, &words[0]) {
        return Some(Hint::Quantity);
    }
    // In `rating_of_group`, what follows "of" only qualifies.
    let head = words.split(|word| ["of", "in", "per", "at", "with"].contains(&word.as_str())).next()?;
    head.iter().rev().find_map(|word| match word.as_str() {
        "year" | "yr" => Some(Hint::Year),
        word if is_in(QUANTITY_WORDS, word) => Some(Hint::Quantity),
        word => is_in(CODE_WORDS, word).then_some(Hint::Code),
    })
}

/// `LawSchool2` and `law_school` as `law`, `school`.
fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut previous) = (String::new(), ' ');
    for letter in name.chars() {
        if previous.is_lowercase() && letter.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphabetic() { letter.to_ascii_lowercase() } else { ' ' });
        previous = letter;
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// Whether a further column of an edge list tells which rows are ties, as `weight` and `is_friend` do.
pub(crate) fn tells_ties(name: &str) -> bool {
    let words = words(name);
    words.iter().any(|word| is_in(TIE_WORDS, word))
        && words.iter().all(|word| is_in(TIE_WORDS, word) || is_in("is are has have num of", word))
}

/// Whether it heads a row or a column that sums up the others, as `Total (40)` does.
pub(crate) fn is_total(name: &str) -> bool {
    is_in(TOTAL_WORDS, &words(name).concat())
}

/// The same for a row that says what it sums up, as `Sales Total` and `Average salary` do.
pub(crate) fn is_subtotal(name: &str) -> bool {
    let mut words = name.split_whitespace().map(str::to_ascii_lowercase);
    words
        .next()
        .zip(words.next_back())
        .is_some_and(|(first, last)| is_in("average subtotal", &first) || is_in("subtotal total", &last))
}

pub(crate) fn is_circumstance(name: &str) -> bool {
    words(name).last().is_some_and(|word| is_in(CIRCUMSTANCE_WORDS, word))
}

/// Whether the name speaks of a number that was counted or measured, which is no id.
pub(crate) fn is_measure(name: &str) -> bool {
    matches!(hint(name), Some(Hint::Quantity | Hint::Year))
}

/// The sort of thing that a name such as `paper_id` speaks of.
pub(crate) fn thing(name: &str) -> Option<String> {
    words(name).into_iter().find(|word| is_in(THING_WORDS, word))
}

/// Whether a name ends in a word for ids, as `user_id` and `studentID` do.
pub(crate) fn ends_like_id(name: &str) -> bool {
    words(name).last().is_some_and(|word| is_in("id node vertex", word))
}

/// Those of some sheets or files whose names say that they hold the edges, or else the nodes.
pub(crate) fn tables_called(names: &[&str], is_for_edges: bool) -> Vec<usize> {
    let [ours, theirs] = if is_for_edges {
        [EDGE_TABLE_WORDS, NODE_TABLE_WORDS]
    } else {
        [NODE_TABLE_WORDS, EDGE_TABLE_WORDS]
    };
    let find = |is_match: &dyn Fn(&[String]) -> bool| {
        Vec::from_iter((0..names.len()).filter(|&index| is_match(&words(names[index]))))
    };
    let has = |words: &[String], list: &str| words.iter().any(|word| is_in(list, word));
    // NodeXL has `Edges` beside `Group Edges`.
    let exact = find(&|words| words.len() == 1 && has(words, ours));
    if exact.is_empty() { find(&|words| has(words, ours) && !has(words, theirs)) } else { exact }
}
