//! One run of one operation: it deals out the input and collects the output.

use std::array;
use std::marker::PhantomData;

use bytemuck::Pod;
use matlane::{
    Aabb, ClipSummary, Convention, Error, Frustum, Joints, Mat4, MatrixTarget, Outcode, Source,
    Target, Viewport,
};

use crate::buffer::{Buffer, Element};
use crate::matrices::{LAYOUTS_3D, MatrixBuffer};
use crate::memory::{MARKER, Memory};
use crate::{Case, Layout, Placement, builders};

/// Everything that a run wrote and returned, with all NaNs alike, or what it damaged.
pub(crate) type Outcome = Result<Vec<u32>, String>;

/// The bits of a float, with all NaNs alike.
pub(crate) fn word(float: f32) -> u32 {
    if float.is_nan() { 0x7fc0_0000 } else { float.to_bits() }
}

/// A slice at a chosen address.
pub(crate) struct Slice<T>(Memory, PhantomData<T>);

impl<T: Pod> Slice<T> {
    pub(crate) fn get(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(self.0.bytes())
    }
}

/// Joint indices in bytes of their own.
pub(crate) struct JointBuffer {
    memory: Memory,
    width: usize,
    stride: usize,
    len: usize,
}

impl JointBuffer {
    pub(crate) fn get(&mut self) -> Result<Joints<'_>, Error> {
        let view = if self.width == 1 { Joints::interleaved_u8 } else { Joints::interleaved_u16 };
        view(self.memory.bytes(), 0, self.stride, self.len)
    }
}

pub(crate) struct Run<'a> {
    pub(crate) case: &'a Case<'a>,
    /// How many of the matrix layouts it picks from.
    layouts: usize,
    cursor: usize,
    words: Vec<u32>,
    intact: bool,
}

/// Input.
impl<'a> Run<'a> {
    pub(crate) fn new(case: &'a Case<'a>, layouts: usize) -> Self {
        Self { case, layouts, cursor: 0, words: Vec::new(), intact: true }
    }

    pub(crate) fn float(&mut self) -> f32 {
        self.cursor = if self.cursor + 1 < self.case.elements.len() { self.cursor + 1 } else { 0 };
        self.case.elements.get(self.cursor).copied().unwrap_or_default()
    }

    /// A number below `limit`.
    pub(crate) fn choice(&mut self, limit: usize) -> usize {
        (word(self.float()) >> 3) as usize % limit
    }

    pub(crate) fn matrix(&self) -> Mat4 {
        let mut floats = self.case.uniform.iter().copied().cycle();
        Mat4::from_cols_array(&array::from_fn(|_| floats.next().unwrap_or_default()))
    }

    pub(crate) fn convention(&mut self) -> Convention {
        builders::convention(self.choice(32))
    }

    pub(crate) fn viewport(&mut self) -> Result<Viewport, Error> {
        Viewport::new(10.0, -20.5, 1921.0, 1080.0, self.convention())?.with_depth_range(0.1, 0.9)
    }

    pub(crate) fn frustum(&mut self) -> Frustum {
        Frustum::from_matrix(&self.matrix(), self.convention())
    }

    pub(crate) fn vertices<const N: usize>(&mut self) -> Buffer<N>
    where
        [f32; N]: Element<N>,
    {
        self.mesh(self.case.len)
    }

    pub(crate) fn mesh<const N: usize>(&mut self, len: usize) -> Buffer<N>
    where
        [f32; N]: Element<N>,
    {
        let mut buffer = Buffer::new(self.case.source, len);
        buffer.for_each(|bytes| *bytes = self.float().to_ne_bytes());
        buffer
    }

    pub(crate) fn slice<T: Pod>(
        &mut self,
        len: usize,
        mut item: impl FnMut(&mut Self, usize) -> T,
    ) -> Slice<T> {
        let mut slice = Slice(
            Memory::new(len * size_of::<T>(), align_of::<T>(), self.case.source.1),
            PhantomData,
        );
        for (index, slot) in slice.get().iter_mut().enumerate() {
            *slot = item(self, index);
        }
        slice
    }

    /// General, affine and singular matrices, mixed.
    pub(crate) fn matrices(&mut self, len: usize) -> Slice<Mat4> {
        self.slice(len, |run, _| {
            let [x, y, z, w]: [[f32; 4]; 4] = array::from_fn(|_| array::from_fn(|_| run.float()));
            match run.choice(8) {
                0 => Mat4::from_cols(x, y, x, w),
                1..4 => Mat4::from_rows(x, y, z, [0.0, 0.0, 0.0, 1.0]),
                _ => Mat4::from_cols(x, y, z, w),
            }
        })
    }

    /// Half the time, one of the two layouts that have loops of their own.
    fn matrix_layout(&mut self) -> usize {
        match self.choice(2 * self.layouts) {
            any if any < self.layouts => any,
            common => common % 2 * 3,
        }
    }

    /// [`matrices`](Self::matrices) in one of the 2D layouts.
    pub(crate) fn stored_2d(&mut self, len: usize) -> MatrixBuffer {
        let mut buffer = MatrixBuffer::new(LAYOUTS_3D + self.choice(2), self.case.source, len);
        buffer.fill(self.matrices(len).get());
        buffer
    }

    /// [`matrices`](Self::matrices) in some layout.
    pub(crate) fn stored(&mut self, len: usize) -> MatrixBuffer {
        let mut buffer = MatrixBuffer::new(self.matrix_layout(), self.case.source, len);
        buffer.fill(self.matrices(len).get());
        buffer
    }

    /// Mostly proper boxes, since corners at random would nearly all be empty.
    pub(crate) fn boxes(&mut self) -> Slice<Aabb> {
        self.slice(self.case.len, |run, _| {
            let [min, max]: [[f32; 3]; 2] = array::from_fn(|_| array::from_fn(|_| run.float()));
            let proper = array::from_fn(|axis| min[axis] + 0.25 * max[axis].abs());
            Aabb { min, max: if run.choice(4) == 0 { max } else { proper } }
        })
    }

    pub(crate) fn parents(&mut self) -> Slice<u32> {
        self.slice(self.case.len, |run, node| (run.choice(node + 1) as u32).wrapping_sub(1))
    }

    /// Indices of `width` bytes into a palette.
    pub(crate) fn joints(&mut self, width: usize, palette: usize) -> JointBuffer {
        let gap = if let Layout::Interleaved(gap) = self.case.source.0 { gap.into() } else { 0 };
        let (len, stride) = (self.case.len, 4 * width + gap);
        let mut memory = Memory::new((len * stride).saturating_sub(gap), 1, self.case.source.1);
        for vertex in memory.bytes().chunks_mut(stride) {
            for slot in vertex[..4 * width].chunks_mut(width) {
                match (self.choice(palette), slot) {
                    (joint, [byte]) => *byte = joint as u8,
                    (joint, slot) => slot.copy_from_slice(&(joint as u16).to_ne_bytes()),
                }
            }
        }
        JointBuffer { memory, width, stride, len }
    }
}

/// Output. Each method lends a buffer to a call, records it, and checks the bytes around it.
impl Run<'_> {
    pub(crate) fn finish(self) -> Outcome {
        if self.intact {
            Ok(self.words)
        } else {
            Err("bytes outside the output were written".into())
        }
    }

    pub(crate) fn record_floats(&mut self, floats: &[f32]) {
        self.words.extend(floats.iter().copied().map(word));
    }

    pub(crate) fn record_summary(&mut self, summary: ClipSummary) {
        self.words.extend([summary.and, summary.or].map(|code| u32::from(code.bits())));
    }

    fn record_vertices<const N: usize>(&mut self, mut buffer: Buffer<N>)
    where
        [f32; N]: Element<N>,
    {
        buffer.for_each(|bytes| self.words.push(word(f32::from_ne_bytes(*bytes))));
        self.intact &= buffer.is_intact();
    }

    /// Takes the output's own account of itself.
    pub(crate) fn record(&mut self, words: impl Iterator<Item = u32>, intact: bool) {
        self.words.extend(words);
        self.intact &= intact;
    }

    fn record_slice<T: Pod>(&mut self, Slice(mut memory, _): Slice<T>) {
        match size_of::<T>() {
            1 => self.words.extend(memory.bytes().iter().copied().map(u32::from)),
            _ => self.record_floats(bytemuck::cast_slice(memory.bytes())),
        }
        memory.bytes().fill(MARKER);
        self.intact &= memory.holds_only_markers();
    }

    pub(crate) fn write_vertices<const N: usize, R>(
        &mut self,
        call: impl FnOnce(&mut Self, Target<'_, N>) -> Result<R, Error>,
    ) -> Result<R, Error>
    where
        [f32; N]: Element<N>,
    {
        let mut buffer = Buffer::new(self.case.target, self.case.len);
        let result = call(self, buffer.target())?;
        self.record_vertices(buffer);
        Ok(result)
    }

    pub(crate) fn write_slice<T: Pod, R>(
        &mut self,
        call: impl FnOnce(&mut Self, &mut [T]) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let memory =
            Memory::new(self.case.len * size_of::<T>(), align_of::<T>(), self.case.target.1);
        let mut slice = Slice(memory, PhantomData);
        let result = call(self, slice.get())?;
        self.record_slice(slice);
        Ok(result)
    }

    pub(crate) fn write_matrices<R>(
        &mut self,
        call: impl FnOnce(&mut Self, MatrixTarget<'_>) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let mut buffer = MatrixBuffer::new(self.matrix_layout(), self.case.target, self.case.len);
        let result = call(self, buffer.target())?;
        self.record_matrices(buffer);
        Ok(result)
    }

    pub(crate) fn record_matrices(&mut self, buffer: MatrixBuffer) {
        self.intact &= buffer.drain(|float| self.words.push(word(float)));
    }

    /// Records a list that the call makes at the front of its buffer.
    pub(crate) fn write_indices(
        &mut self,
        call: impl for<'i> FnOnce(&mut Self, &'i mut [u32]) -> Result<&'i mut [u32], Error>,
    ) -> Result<(), Error> {
        self.write_slice(|run, room| {
            let len = call(run, room)?.len();
            room[len..].fill(1 << 20);
            Ok(())
        })
    }

    pub(crate) fn write_codes(
        &mut self,
        call: impl FnOnce(&mut Self, &mut [Outcode]) -> Result<ClipSummary, Error>,
    ) -> Result<(), Error> {
        self.write_slice(call).map(|summary| self.record_summary(summary))
    }

    pub(crate) fn write_flags(
        &mut self,
        call: impl FnOnce(&mut Self, &mut [bool]) -> Result<usize, Error>,
    ) -> Result<(), Error> {
        let count = self.write_slice(|run, bytes: &mut [u8]| {
            // Both values, so that a flag that is never written shows.
            let seed = usize::from(matches!(run.case.target.1, Placement::Offset(0)));
            bytes
                .iter_mut()
                .enumerate()
                .for_each(|(index, byte)| *byte = ((index + seed) % 2) as u8);
            call(run, bytemuck::checked::cast_slice_mut(bytes))
        })?;
        self.words.push(count as u32);
        Ok(())
    }

    /// Runs an operation whose output has the shape of its input. In place, the source is `None`.
    pub(crate) fn either<const N: usize>(
        &mut self,
        call: impl FnOnce(Option<Source<'_, N>>, Target<'_, N>) -> Result<(), Error>,
    ) -> Result<(), Error>
    where
        [f32; N]: Element<N>,
    {
        let mut input = self.vertices();
        if !self.case.in_place {
            return self.write_vertices(|_, target| call(Some(input.source()), target));
        }
        call(None, input.target()).map(|()| self.record_vertices(input))
    }

    /// The same for slices.
    pub(crate) fn either_slice<T: Pod, R>(
        &mut self,
        mut input: Slice<T>,
        call: impl FnOnce(Option<&[T]>, &mut [T]) -> Result<R, Error>,
    ) -> Result<R, Error> {
        if !self.case.in_place {
            return self.write_slice(|_, target| call(Some(input.get()), target));
        }
        call(None, input.get()).inspect(|_| self.record_slice(input))
    }
}
