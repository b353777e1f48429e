use alloc::vec::Vec;

use crate::Real;

/// `len` zeros. On Linux a large block asks for huge pages: touching it for the first time in
/// 4 KiB pages takes longer than most of our methods do.
pub(super) fn zeros<T: Real>(len: usize) -> Vec<T> {
    let values = alloc::vec![T::zero(); len];
    #[cfg(all(feature = "std", target_os = "linux", not(miri)))]
    advise_huge_pages(&values);
    values
}

#[cfg(all(feature = "std", target_os = "linux", not(miri)))]
#[expect(unsafe_code, reason = "advice on a memory map")]
fn advise_huge_pages<T>(values: &[T]) {
    const HUGE_PAGE: usize = 2 << 20;
    let start = values.as_ptr().cast::<u8>();
    let skipped = start.addr().next_multiple_of(HUGE_PAGE) - start.addr();
    let len = size_of_val(values).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if len > 0 {
        // SAFETY: the range is page-aligned and lies inside `values`. This advice changes neither
        // the contents nor the permissions of the pages, and a refusal does no harm.
        unsafe { libc::madvise(start.add(skipped).cast_mut().cast(), len, libc::MADV_HUGEPAGE) };
    }
}
