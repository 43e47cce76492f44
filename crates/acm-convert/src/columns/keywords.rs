//! A column of text as its most useful words.
//!
//! A word's use is its TF-IDF summed over the texts: how often it occurs, times the logarithm of how few
//! texts hold it. That favours words that are common enough to be shared and rare enough to tell apart.

use std::collections::HashSet;
use std::sync::{LazyLock, Mutex};

use super::categorical::SharedDictionary;
use super::cells::Cells;
use super::reading::{Outcome, Reading};
use super::tags::{claim_pairs, group};
use crate::Use;
use crate::dictionary::{Dictionary, composed};
use crate::error::Result;
use crate::job::lock;
use crate::wording::{counted, examples};

const WORD_LETTERS: std::ops::RangeInclusive<usize> = 3..=30;

/// English words that say nothing about a text's subject.
static STOP_WORDS: LazyLock<HashSet<&str>> =
    LazyLock::new(|| include_str!("stop_words.txt").split_whitespace().collect());

#[derive(Clone, Copy, Default)]
struct Count {
    occurrences: f64,
    texts: f64,
}

/// Visits the words of a text in lower case, leaving out stop words, numbers and TeX commands.
fn for_each_word(text: &str, mut visit: impl FnMut(&str)) {
    let text = composed(text).to_lowercase();
    let pieces =
        text.split(|c: char| !c.is_alphanumeric() && c != '\\').filter_map(|piece| piece.split('\\').next());
    for word in pieces {
        let is_word = WORD_LETTERS.contains(&word.chars().count()) && word.starts_with(char::is_alphabetic);
        if is_word && !STOP_WORDS.contains(word) {
            visit(word);
        }
    }
}

pub(super) fn read(cells: &Cells<'_>, wanted: usize) -> Result<Reading> {
    let (words, mut counts, texts) = count_words(cells)?;
    let stems: Vec<u32> = (0..words.len() as u32).map(|word| singular(word, &words, &counts)).collect();
    // In the words' own order, since their numbers depend on timing and the rounding below must not.
    for word in words.sorted().into_iter().filter(|&word| stems[word as usize] != word) {
        let plural = std::mem::take(&mut counts[word as usize]);
        let stem = &mut counts[stems[word as usize] as usize];
        stem.occurrences += plural.occurrences;
        // Texts with both forms are taken to be as many as by chance, which is close enough for a ranking.
        stem.texts += plural.texts * (1.0 - stem.texts / texts as f64);
    }
    let usefulness = |word: u32| {
        let count = counts[word as usize];
        count.occurrences * libm::log((texts as f64 + 1.0) / count.texts)
    };
    let mut chosen: Vec<u32> =
        (0..words.len() as u32).filter(|&word| counts[word as usize].texts > 1.0).collect();
    chosen.sort_unstable_by(|&a, &b| {
        usefulness(b).total_cmp(&usefulness(a)).then_with(|| words.get(a).cmp(words.get(b)))
    });
    chosen.truncate(wanted);
    let mut ranks = vec![None; words.len()];
    (0..).zip(&chosen).for_each(|(rank, &word)| ranks[word as usize] = Some(rank));

    let memory = cells.job.budget.open("the keywords");
    let held = cells.map(|scan| {
        let mut held = Vec::new();
        for cell in scan {
            for_each_word(cell.text, |word| {
                let rank = words.find(word).and_then(|word| ranks[stems[word as usize] as usize]);
                held.extend(rank.map(|rank| [rank, cell.node]));
            });
        }
        claim_pairs(&memory, held)
    })?;
    let names = || chosen.iter().map(|&word| words.get(word).to_owned());
    let reason = match chosen.len() {
        0 => "no word occurs in two texts".to_owned(),
        count => format!("{}: {}", counted(count, "binary attribute"), examples(names())),
    };
    Ok(Reading::new(
        Outcome::Many(Use::Keywords, names().zip(group(held, chosen.len())).collect(), memory),
        reason,
    ))
}

/// All words, their counts, and the number of texts.
fn count_words(cells: &Cells<'_>) -> Result<(Dictionary, Vec<Count>, u64)> {
    let (shared, totals) = (SharedDictionary::new(cells), Mutex::new(Vec::new()));
    let texts = cells.map(|scan| {
        // Each count comes with the latest text that held the word.
        let (mut local, mut counts, mut texts) = (Dictionary::default(), Vec::<(Count, u64)>::new(), 0);
        for cell in scan {
            texts += 1;
            for_each_word(cell.text, |word| {
                let word = local.intern(word) as usize;
                counts.resize(local.len(), Default::default());
                let (count, latest) = &mut counts[word];
                count.occurrences += 1.0;
                count.texts += f64::from(std::mem::replace(latest, texts) != texts);
            });
        }
        let (numbers, mut totals) = (shared.merge(&local)?, lock(&totals));
        for (word, (count, _)) in numbers.into_iter().map(|word| word as usize).zip(counts) {
            let length = totals.len().max(word + 1);
            totals.resize(length, Count::default());
            totals[word].occurrences += count.occurrences;
            totals[word].texts += count.texts;
        }
        Ok(texts)
    })?;
    Ok((shared.take(), std::mem::take(&mut lock(&totals)), texts.into_iter().sum()))
}

/// The word that an English plural counts as, if that is common too; `physics` stays as it is.
fn singular(word: u32, words: &Dictionary, counts: &[Count]) -> u32 {
    let text = words.get(word);
    let forms = [("ies", "y"), ("sses", "ss"), ("xes", "x"), ("ches", "ch"), ("shes", "sh"), ("s", "")];
    let candidates = forms
        .into_iter()
        .filter_map(|(plural, single)| words.find(&format!("{}{single}", text.strip_suffix(plural)?)));
    let mut common =
        candidates.filter(|&stem| 10.0 * counts[stem as usize].texts >= counts[word as usize].texts);
    common.next().filter(|_| !text.ends_with("ss")).unwrap_or(word)
}
