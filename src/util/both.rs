//! Arrays of two, such as one thing for each model of a comparison.

pub(crate) trait Both<T> {
    /// As `map`. That compiles to six functions at each call, which over this crate adds up to seconds.
    fn map_both<R>(self, convert: impl FnMut(T) -> R) -> [R; 2];
}

impl<T> Both<T> for [T; 2] {
    #[inline]
    fn map_both<R>(self, mut convert: impl FnMut(T) -> R) -> [R; 2] {
        let [first, second] = self;
        [convert(first), convert(second)]
    }
}
