//! Subspaces are ascending lists of attribute indices.

/// `subspace` with `attribute` removed if it is there, and added if not.
pub(crate) fn toggled(subspace: &[u32], attribute: u32) -> Vec<u32> {
    let mut result = Vec::with_capacity(subspace.len() + 1);
    result.extend_from_slice(subspace);
    match result.binary_search(&attribute) {
        Ok(position) => drop(result.remove(position)),
        Err(position) => result.insert(position, attribute),
    }
    result
}

pub(crate) fn contains(subspace: &[u32], attribute: u32) -> bool {
    subspace.binary_search(&attribute).is_ok()
}

/// The size of `subspace` after toggling `attribute`, if any.
pub(crate) fn size_after(subspace: &[u32], attribute: Option<u32>) -> usize {
    match attribute {
        None => subspace.len(),
        Some(attribute) if contains(subspace, attribute) => subspace.len() - 1,
        Some(_) => subspace.len() + 1,
    }
}

pub(crate) fn sorted(attributes: impl IntoIterator<Item = u32>) -> Vec<u32> {
    let mut subspace: Vec<u32> = attributes.into_iter().collect();
    subspace.sort_unstable();
    subspace
}
