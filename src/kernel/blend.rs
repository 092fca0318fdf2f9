//! From one pose towards another.

use super::threads::Work;
use super::{Kernel, resolve};
use crate::backend::Choice;
use crate::buffer::{Pair, Pass, Readable};
use crate::{Error, Source, Target, WriteOnly};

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
        let pair = Pair::new(from.into(), target.into())?;
        self.blend(pair, to.into(), amounts.into(), Choice::lerp_vectors)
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
        self.blend(Pair::in_place(from.into()), to.into(), amounts.into(), Choice::lerp_vectors)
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
        let pair = Pair::new(from.into(), target.into())?;
        self.blend(pair, to.into(), amounts.into(), Choice::nlerp_quats)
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
        self.blend(Pair::in_place(from.into()), to.into(), amounts.into(), Choice::nlerp_quats)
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
        let pair = Pair::new(from.into(), target.into())?;
        self.blend(pair, to.into(), amounts.into(), Choice::slerp_quats)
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
        self.blend(Pair::in_place(from.into()), to.into(), amounts.into(), Choice::slerp_quats)
    }

    #[inline]
    fn blend<const N: usize>(
        &self,
        pair: Pair<'_, N, N>,
        to: Source<'_, N>,
        amounts: Source<'_, 1>,
        operation: impl Fn(Choice, &mut Pass<'_, N, N>, Readable<'_, N>, Readable<'_, 1>) + Sync,
    ) -> Result<(), Error> {
        let len = pair.source.len();
        Error::check_length("to", len, to.len())?;
        Error::check_length("amounts", len, amounts.len())?;
        self.run(Work::vertices(len), (pair, (to, amounts)), |backend, (pair, others)| {
            resolve::pair(backend, pair, others, |pass, others| {
                resolve::sources(backend, others, pass.lend(), |(to, amounts), mut pass| {
                    operation(backend, &mut pass, to, amounts)
                })
            })
        });
        Ok(())
    }
}
