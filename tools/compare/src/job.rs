//! The buffers that all contenders share.

use std::hint::black_box;

use bytemuck::Pod;
use glam::{Mat4, Vec4};
#[cfg(feature = "unreleased")]
use matlane::Skeleton;
use matlane::{Error, Skin};

use crate::floor;
use crate::scenarios::Frame;
#[cfg(feature = "unreleased")]
use crate::scenarios::GpuFrame;

/// The last release has neither, and its build has to agree on the layout of a [`Job`].
#[cfg(not(feature = "unreleased"))]
type Skeleton = ();
#[cfg(not(feature = "unreleased"))]
type GpuFrame = ();

/// An ordinary `Vec`, with the 16-byte alignment that glam's types need and no more.
#[derive(Clone, Debug, Default)]
struct Bytes {
    storage: Vec<Vec4>,
    len: usize,
}

impl Bytes {
    fn zeroed(len: usize) -> Self {
        Self { storage: vec![Vec4::ZERO; len.div_ceil(size_of::<Vec4>())], len }
    }

    fn get(&mut self) -> &mut [u8] {
        &mut bytemuck::cast_slice_mut(&mut self.storage)[..self.len]
    }
}

/// The inputs and outputs of a scenario.
#[derive(Debug)]
pub struct Data {
    /// The number of vertices or objects.
    pub len: usize,
    matrix: Mat4,
    inputs: Vec<Bytes>,
    outputs: Vec<Bytes>,
    /// Whether each output holds floats, not flags.
    are_floats: Vec<bool>,
    /// What a renderer would prepare once.
    pub(crate) skin: Option<Skin>,
    pub(crate) skeleton: Option<Skeleton>,
    /// The inputs of the scenarios that have too many for a list.
    pub(crate) frame: Option<Box<Frame>>,
    pub(crate) gpu_frame: Option<Box<GpuFrame>>,
}

impl Data {
    pub(crate) fn new(len: usize, matrix: Mat4) -> Self {
        let (inputs, outputs, are_floats) = Default::default();
        Self {
            len,
            matrix,
            inputs,
            outputs,
            are_floats,
            skin: None,
            skeleton: None,
            frame: None,
            gpu_frame: None,
        }
    }

    pub(crate) fn input<T: Pod>(self, item: impl FnMut(usize) -> T) -> Self {
        let len = self.len;
        self.table(len, item)
    }

    /// An input with a length of its own.
    pub(crate) fn table<T: Pod>(mut self, len: usize, mut item: impl FnMut(usize) -> T) -> Self {
        let mut bytes = Bytes::zeroed(len * size_of::<T>());
        for (index, slot) in bytemuck::cast_slice_mut(bytes.get()).iter_mut().enumerate() {
            *slot = item(index);
        }
        self.inputs.push(bytes);
        self
    }

    /// Puts a [`table`](Self::table) in the place of one of the inputs.
    pub(crate) fn replace<T: Pod>(
        self,
        input: usize,
        len: usize,
        item: impl FnMut(usize) -> T,
    ) -> Self {
        let mut data = self.table(len, item);
        data.inputs.swap_remove(input);
        data
    }

    /// Changes each element of one of the inputs.
    pub(crate) fn edit<T: Pod>(mut self, input: usize, change: impl Fn(usize, &mut T)) -> Self {
        let elements = bytemuck::cast_slice_mut(self.inputs[input].get());
        elements.iter_mut().enumerate().for_each(|(index, element)| change(index, element));
        self
    }

    pub(crate) fn output<T>(self) -> Self {
        let len = self.len;
        self.results::<T>(len)
    }

    /// An output with a length of its own.
    pub(crate) fn results<T>(mut self, len: usize) -> Self {
        self.outputs.push(Bytes::zeroed(len * size_of::<T>()));
        self.are_floats.push(size_of::<T>() > 1);
        self
    }

    pub(crate) fn without_outputs(self) -> Self {
        Self { outputs: Vec::new(), are_floats: Vec::new(), ..self }
    }

    /// Reorders those of the `inputs` that it has, as `order[new] = old`.
    #[cfg(feature = "unreleased")]
    pub(crate) fn reorder(&mut self, inputs: &[usize], order: &[u32]) {
        for (_, bytes) in self.inputs.iter_mut().enumerate().filter(|(i, _)| inputs.contains(i)) {
            let (before, size) = (bytes.get().to_vec(), bytes.len / order.len());
            for (slot, &old) in bytes.get().chunks_exact_mut(size).zip(order) {
                slot.copy_from_slice(&before[old as usize * size..][..size]);
            }
        }
    }

    /// A job that does the work this many times.
    pub fn job(&mut self, repeats: u64) -> Job<'_> {
        let (mut inputs, mut outputs) = (self.inputs.iter_mut(), self.outputs.iter_mut());
        Job {
            repeats,
            matrix: self.matrix,
            inputs: Inputs(std::array::from_fn(|_| {
                inputs.next().map_or(&[][..], |bytes| bytes.get())
            })),
            outputs: std::array::from_fn(|_| outputs.next().map(Bytes::get).unwrap_or_default()),
            skin: self.skin.as_ref(),
            skeleton: self.skeleton.as_ref(),
            frame: self.frame.as_deref(),
            gpu_frame: self.gpu_frame.as_deref(),
        }
    }

    /// A vector copy that reads and writes as many bytes, in all, as the scenario does.
    pub fn copier(&self) -> impl FnMut(u64) + use<> {
        let buffers = self.inputs.iter().chain(&self.outputs);
        floor::copier(buffers.map(|bytes| bytes.len).sum::<usize>() / 2)
    }

    /// Takes the outputs as numbers, and clears them for the next contender.
    pub fn take_results(&mut self) -> Vec<f32> {
        let mut numbers = Vec::new();
        for (output, &is_floats) in self.outputs.iter_mut().zip(&self.are_floats) {
            match output.get() {
                bytes if is_floats => numbers.extend_from_slice(bytemuck::cast_slice(bytes)),
                bytes => numbers.extend(bytes.iter().copied().map(f32::from)),
            }
            output.get().fill(0);
        }
        numbers
    }
}

#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(crate) struct Inputs<'a>([&'a [u8]; 5]);

impl<'a> Inputs<'a> {
    #[inline(always)]
    pub(crate) fn get<T: Pod>(&self, index: usize) -> &'a [T] {
        bytemuck::cast_slice(self.0[index])
    }
}

/// What a contender is handed. It repeats the work itself, so that short batches are timed without
/// the cost of getting to them. Other builds of this library take it too.
#[derive(Debug)]
#[repr(C)]
pub struct Job<'a> {
    repeats: u64,
    pub(crate) matrix: Mat4,
    pub(crate) inputs: Inputs<'a>,
    outputs: [&'a mut [u8]; 3],
    pub(crate) skin: Option<&'a Skin>,
    pub(crate) skeleton: Option<&'a Skeleton>,
    pub(crate) frame: Option<&'a Frame>,
    pub(crate) gpu_frame: Option<&'a GpuFrame>,
}

impl Job<'_> {
    /// The same job on another skin.
    pub(crate) fn with_skin<'a>(&'a mut self, skin: Option<&'a Skin>) -> Job<'a> {
        Job { outputs: self.outputs.each_mut().map(|output| &mut **output), skin, ..*self }
    }

    /// Repeats `work` on the matrix, the first input and the first output.
    #[inline(always)]
    pub(crate) fn repeat<I: Pod, O: Pod, R: Done>(
        &mut self,
        mut work: impl FnMut(&Mat4, &[I], &mut [O]) -> R,
    ) -> R::Result {
        self.repeat_all(
            #[inline(always)]
            |matrix, input, (output, _, _): (_, &mut [u8], &mut [u8])| work(matrix, input, output),
        )
    }

    /// The same with all three outputs.
    #[inline(always)]
    pub(crate) fn repeat_all<I: Pod, A: Pod, B: Pod, C: Pod, R: Done>(
        &mut self,
        mut work: impl FnMut(&Mat4, &[I], (&mut [A], &mut [B], &mut [C])) -> R,
    ) -> R::Result {
        let [a, b, c] = &mut self.outputs;
        let (a, b, c) = (cast_mut(a), cast_mut(b), cast_mut(c));
        let mut arguments = (&self.matrix, self.inputs.get(0), a);
        R::repeat(
            self.repeats,
            #[inline(always)]
            || {
                let (matrix, input, a) = black_box(&mut arguments);
                work(matrix, input, (a, b, c))
            },
        )
    }

    /// Repeats `work` on the first input and the last output as flags, with any output before it.
    #[inline(always)]
    pub(crate) fn repeat_flagged<I: Pod, O: Pod, R: Done>(
        &mut self,
        mut work: impl FnMut(&[I], &mut [O], &mut [bool]) -> R,
    ) -> R::Result {
        let (output, flags) = match &mut self.outputs {
            [flags, [], _] => (&mut [][..], flags),
            [output, flags, _] => (cast_mut(output), flags),
        };
        let (input, flags) = (self.inputs.get(0), bytemuck::checked::cast_slice_mut(flags));
        R::repeat(
            self.repeats,
            #[inline(always)]
            || work(black_box(input), output, flags),
        )
    }
}

fn cast_mut<T: Pod>(bytes: &mut [u8]) -> &mut [T] {
    if bytes.is_empty() { &mut [] } else { bytemuck::cast_slice_mut(bytes) }
}

/// What a contender returns: nothing for a peer, and a `Result` for matlane.
pub(crate) trait Done {
    type Result;

    fn repeat(times: u64, work: impl FnMut() -> Self) -> Self::Result;
}

impl Done for () {
    type Result = ();

    #[inline(always)]
    fn repeat(times: u64, mut work: impl FnMut()) {
        for _ in 0..times {
            work();
        }
    }
}

impl<T> Done for Result<T, Error> {
    type Result = Result<(), Error>;

    #[inline(always)]
    fn repeat(times: u64, mut work: impl FnMut() -> Self) -> Result<(), Error> {
        for _ in 0..times {
            black_box(work()?);
        }
        Ok(())
    }
}
