//! Joints that are prepared once and animated every frame.

use alloc::vec::Vec;
use core::{fmt, iter};

use wide::f32x4;

use crate::grow::{Grow, collected};
use crate::{Error, Mat4, Matrices, NO_PARENT, NodeOrder};

/// The most world matrices that a walk over a skeleton holds at once, whatever its size or depth.
pub(super) const SLOTS: usize = 32;

/// The top three rows of an inverse bind.
#[derive(Clone, Copy, Debug)]
pub(super) struct InverseBind {
    pub(super) rows: [[f32; 4]; 3],
    /// Each entry across a quad, which spares SSE2 a shuffle for each load.
    pub(super) entries: [[f32x4; 4]; 3],
}

impl InverseBind {
    fn new(matrix: Mat4) -> Self {
        let rows = core::array::from_fn(|row| matrix.row(row));
        Self { rows, entries: rows.map(|row| row.map(f32x4::splat)) }
    }
}

/// One joint of that walk, in which parents come first.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) joint: u32,
    /// The slot that holds the world of its parent, and the one that takes its own.
    pub(super) parent: Option<u8>,
    pub(super) slot: u8,
    /// Whether its parent is the step before it.
    pub(super) follows_parent: bool,
}

/// The joints of a character, prepared once for [`Kernel::crowd`](crate::Kernel::crowd).
///
/// Joints keep the numbers that you gave them, in every input and result.
///
/// ```
/// use matlane::{Mat4, NO_PARENT, Skeleton};
///
/// // An elbow, and then the shoulder that it hangs from.
/// let inverse_binds = [Mat4::from_translation([-1.0, 0.0, 0.0]), Mat4::IDENTITY];
/// let arm = Skeleton::new(&[1, NO_PARENT])?.with_inverse_binds(&inverse_binds)?;
/// assert_eq!(arm.joint_count(), 2);
/// # Ok::<(), matlane::Error>(())
/// ```
#[derive(Clone)]
pub struct Skeleton {
    pub(super) steps: Vec<Step>,
    /// One for each step, or none.
    pub(super) inverse_binds: Vec<InverseBind>,
    /// How many slots its steps use.
    pub(super) slots: u8,
}

impl Skeleton {
    /// Prepares any number of joints and roots, in any order, from the number of each one's parent or
    /// [`NO_PARENT`].
    ///
    /// # Errors
    ///
    /// If a parent is out of range, a joint is its own ancestor, or memory runs out.
    pub fn new(parents: &[u32]) -> Result<Self, Error> {
        let order = NodeOrder::parents_first(parents)?;
        let mut sizes = collected(iter::repeat_n(1_u32, parents.len()))?;
        for &joint in
            order.nodes().iter().rev().filter(|&&joint| parents[joint as usize] != NO_PARENT)
        {
            sizes[parents[joint as usize] as usize] += sizes[joint as usize];
        }
        // Siblings lie together, with the largest family last. So do the roots, at the end.
        let mut siblings = collected(0..parents.len() as u32)?;
        siblings
            .sort_unstable_by_key(|&joint| (parents[joint as usize], sizes[joint as usize], joint));
        let children_of = |parent: u32| {
            let start = siblings.partition_point(|&joint| parents[joint as usize] < parent);
            let end = siblings.partition_point(|&joint| parents[joint as usize] <= parent);
            siblings[start..end].iter().copied()
        };

        let mut steps = Vec::new();
        steps.make_room(parents.len())?;
        let roots = children_of(NO_PARENT).rev().map(|joint| Step {
            joint,
            parent: None,
            slot: 0,
            follows_parent: false,
        });
        let mut waiting = collected(roots)?;
        while let Some(step) = waiting.pop() {
            let follows_parent =
                steps.last().is_some_and(|last: &Step| last.joint == parents[step.joint as usize]);
            steps.push(Step { follows_parent, ..step });
            // The last child takes over its parent's slot. Each other has less than half the family,
            // so there are fewer slots than a joint's number has bits.
            waiting.try_extend(children_of(step.joint).rev().enumerate().map(
                |(from_last, joint)| Step {
                    joint,
                    parent: Some(step.slot),
                    slot: step.slot + u8::from(from_last > 0),
                    follows_parent: false,
                },
            ))?;
        }
        let slots = steps.iter().map(|step| step.slot + 1).fold(1, u8::max);
        Ok(Self { steps, inverse_binds: Vec::new(), slots })
    }

    /// Adds the matrix that takes the mesh at rest into the space of each joint. Without those, a
    /// palette is the same as the worlds. Their bottom rows are not used.
    ///
    /// # Errors
    ///
    /// If there is not one for each joint, or memory runs out.
    pub fn with_inverse_binds<'m>(
        mut self,
        matrices: impl Into<Matrices<'m>>,
    ) -> Result<Self, Error> {
        let matrices = matrices.into();
        Error::check_length("inverse binds", self.joint_count(), matrices.len())?;
        let of_step =
            |step: &Step| InverseBind::new(matrices.get(step.joint as usize).unwrap_or_default());
        self.inverse_binds = collected(self.steps.iter().map(of_step))?;
        Ok(self)
    }

    /// The number of joints.
    pub fn joint_count(&self) -> usize {
        self.steps.len()
    }

    /// Whether it was given inverse binds.
    pub fn has_inverse_binds(&self) -> bool {
        !self.inverse_binds.is_empty()
    }
}

impl fmt::Debug for Skeleton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Skeleton")
            .field("joints", &self.joint_count())
            .field("has_inverse_binds", &self.has_inverse_binds())
            .finish_non_exhaustive()
    }
}
