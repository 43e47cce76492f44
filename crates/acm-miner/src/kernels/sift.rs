/// `Vec::retain` without a branch on the verdict, for verdicts that are as good as random.
#[inline(always)]
pub(crate) fn sift<T: Copy>(items: &mut Vec<T>, mut keeps: impl FnMut(T) -> bool) {
    let (slots, mut kept) = (items.as_mut_slice(), 0);
    for index in 0..slots.len() {
        let item = slots[index];
        slots[kept] = item;
        kept += usize::from(keeps(item));
    }
    items.truncate(kept);
}
