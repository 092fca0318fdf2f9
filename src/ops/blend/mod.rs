//! From one pose towards another.

mod scalar;
#[cfg(any_simd)]
mod simd;

use crate::run::{AnyBackend, Work};
use crate::view::{FloatPass, Readable, ViewPass};
use crate::{Error, Kernel, Source, Target, WriteOnly};

dispatch! {
    #[unfused]
    fn lerp_vectors(pass: &FloatPass<'_, 3, 3>, to: Readable<'_, 3>, amounts: Readable<'_, 1>);
    #[unfused]
    fn nlerp_quats(pass: &FloatPass<'_, 4, 4>, to: Readable<'_, 4>, amounts: Readable<'_, 1>);
    #[unfused]
    fn slerp_quats(pass: &FloatPass<'_, 4, 4>, to: Readable<'_, 4>, amounts: Readable<'_, 1>);
}

/// Checks a blend and runs it, in the caller if it is short.
macro_rules! blend {
    ($kernel:ident.$name:ident($pass:expr, $to:expr, $amounts:expr)) => {{
        let (pass, to, amounts) = ($pass, $to, $amounts);
        Error::check_length("to", pass.source.len(), to.len())?;
        Error::check_length("amounts", pass.source.len(), amounts.len())?;
        if short_unfused!($kernel, $name(&pass, &to, &amounts)) != Some(()) {
            $kernel.blend(pass, to, amounts, AnyBackend::$name);
        }
        Ok(())
    }};
}

/// # Blending poses
impl Kernel {
    /// `from * (1 - amount) + to * amount` for each vector, with the bits of glam's `lerp`.
    ///
    /// For one amount, pass [`Source::repeat`]. To sample keyframes, pass
    /// [`indexed`](Source::indexed) sources.
    ///
    /// ```
    /// # use matlane::*;
    /// let (walk, run, mut blended) = ([[0.0; 3], [1.0; 3]], [[4.0; 3], [5.0; 3]], [[0.0; 3]; 2]);
    /// Kernel::detect().lerp_vectors(&walk, &run, Source::repeat(&[0.25], 2), &mut blended)?;
    /// assert_eq!(blended, [[1.0; 3], [2.0; 3]]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn lerp_vectors<'f, 's, 'a, 't>(
        &self,
        from: impl Into<Source<'f, 3>>,
        to: impl Into<Source<'s, 3>>,
        amounts: impl Into<Source<'a, 1>>,
        target: impl Into<WriteOnly<'t, 3>>,
    ) -> Result<(), Error> {
        let pass = ViewPass::new(from.into(), target.into())?;
        blend!(self.lerp_vectors(pass, to.into(), amounts.into()))
    }

    /// [`lerp_vectors`](Self::lerp_vectors) into `from`.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn lerp_vectors_in_place<'f, 's, 'a>(
        &self,
        from: impl Into<Target<'f, 3>>,
        to: impl Into<Source<'s, 3>>,
        amounts: impl Into<Source<'a, 1>>,
    ) -> Result<(), Error> {
        blend!(self.lerp_vectors(ViewPass::in_place(from.into()), to.into(), amounts.into()))
    }

    /// [`lerp_vectors`](Self::lerp_vectors) for quaternions: the short way round, and then to unit
    /// length. It turns a little faster in the middle than at the ends, and suits the blending of poses.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn nlerp_quats<'f, 's, 'a, 't>(
        &self,
        from: impl Into<Source<'f, 4>>,
        to: impl Into<Source<'s, 4>>,
        amounts: impl Into<Source<'a, 1>>,
        target: impl Into<WriteOnly<'t, 4>>,
    ) -> Result<(), Error> {
        let pass = ViewPass::new(from.into(), target.into())?;
        blend!(self.nlerp_quats(pass, to.into(), amounts.into()))
    }

    /// [`nlerp_quats`](Self::nlerp_quats) into `from`.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn nlerp_quats_in_place<'f, 's, 'a>(
        &self,
        from: impl Into<Target<'f, 4>>,
        to: impl Into<Source<'s, 4>>,
        amounts: impl Into<Source<'a, 1>>,
    ) -> Result<(), Error> {
        blend!(self.nlerp_quats(ViewPass::in_place(from.into()), to.into(), amounts.into()))
    }

    /// Turns unit quaternions the short way round at an even pace, as glTF asks between keyframes.
    ///
    /// For amounts from 0 to 1, each component is within 2e-6 of the true value. Beyond those it goes
    /// on turning, less exactly.
    ///
    /// ```
    /// # use matlane::*;
    /// let (still, half_turn, mut turned) = ([[0.0, 0.0, 0.0, 1.0]], [[0.0, 1.0, 0.0, 0.0]], [[0.0f32; 4]]);
    /// Kernel::detect().slerp_quats(&still, &half_turn, &[1.0 / 3.0], &mut turned)?;
    /// assert!((turned[0][1] - 0.5).abs() < 2e-6);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn slerp_quats<'f, 's, 'a, 't>(
        &self,
        from: impl Into<Source<'f, 4>>,
        to: impl Into<Source<'s, 4>>,
        amounts: impl Into<Source<'a, 1>>,
        target: impl Into<WriteOnly<'t, 4>>,
    ) -> Result<(), Error> {
        let pass = ViewPass::new(from.into(), target.into())?;
        blend!(self.slerp_quats(pass, to.into(), amounts.into()))
    }

    /// [`slerp_quats`](Self::slerp_quats) into `from`.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn slerp_quats_in_place<'f, 's, 'a>(
        &self,
        from: impl Into<Target<'f, 4>>,
        to: impl Into<Source<'s, 4>>,
        amounts: impl Into<Source<'a, 1>>,
    ) -> Result<(), Error> {
        blend!(self.slerp_quats(ViewPass::in_place(from.into()), to.into(), amounts.into()))
    }

    #[inline(always)]
    fn blend<const N: usize>(
        &self,
        pass: ViewPass<'_, N, N>,
        to: Source<'_, N>,
        amounts: Source<'_, 1>,
        operation: impl Fn(AnyBackend, &FloatPass<'_, N, N>, Readable<'_, N>, Readable<'_, 1>) + Sync,
    ) {
        let len = pass.source.len();
        // For the joints of one character, going by pieces would take longer than the blend.
        const JOINTS: usize = 256;
        let mut room = room!(JOINTS * size_of::<f32>());
        let amounts = match amounts.repeated() {
            Some(amount) if len <= JOINTS => {
                Source::of(Readable::of_vectors(room.filled(len, amount)))
            }
            _ => amounts,
        };
        self.run(
            Work::vertices(len),
            (pass, (to, amounts)),
            (),
            |backend, (pass, (to, amounts)), ()| operation(backend, &pass, to, amounts),
        );
    }
}
