//! A way from a lattice's values to what the engine computes with, and back.

use std::sync::Arc;

/// Turns values `V` into `Out`, and `In` into values.
pub(crate) struct Codec<V, Out, In = Out> {
    encode: Arc<dyn Fn(&V) -> Out + Send + Sync>,
    decode: Arc<dyn Fn(In) -> V + Send + Sync>,
}

impl<V, Out, In> Codec<V, Out, In> {
    pub fn new(
        encode: impl Fn(&V) -> Out + Send + Sync + 'static,
        decode: impl Fn(In) -> V + Send + Sync + 'static,
    ) -> Self {
        Self { encode: Arc::new(encode), decode: Arc::new(decode) }
    }

    pub fn encode(&self, value: &V) -> Out {
        (self.encode)(value)
    }

    pub fn decode(&self, code: In) -> V {
        (self.decode)(code)
    }
}

impl<W: 'static, Out: 'static, In: 'static> Codec<W, Out, In> {
    /// The same for the values that `outer` turns into these.
    pub fn through<V: 'static>(&self, outer: &Codec<V, W>) -> Codec<V, Out, In> {
        let there = (outer.clone(), self.clone());
        let back = there.clone();
        Codec::new(
            move |value| there.1.encode(&there.0.encode(value)),
            move |code| back.0.decode(back.1.decode(code)),
        )
    }
}

impl<V, Out, In> Clone for Codec<V, Out, In> {
    fn clone(&self) -> Self {
        Self { encode: self.encode.clone(), decode: self.decode.clone() }
    }
}
