/// `Vec::retain` without a branch on the verdict, for verdicts that are as good as random.
#[inline(always)]
pub(crate) fn sift<T: Copy>(items: &mut Vec<T>, mut keeps: impl FnMut(T) -> bool) {
    sift_map(items, |item| (item, keeps(item)));
}

/// [`sift`] that also replaces each item.
#[inline(always)]
pub(crate) fn sift_map<T: Copy>(items: &mut Vec<T>, mut judge: impl FnMut(T) -> (T, bool)) {
    let (slots, mut kept) = (items.as_mut_slice(), 0);
    for index in 0..slots.len() {
        let (item, is_kept) = judge(slots[index]);
        slots[kept] = item;
        kept += usize::from(is_kept);
    }
    items.truncate(kept);
}
