//! Conversions of mint's matrices.

use crate::{DMat4, Mat4};

macro_rules! conversions {
    ($matrix:ident, $float:ident) => {
        impl From<mint::ColumnMatrix4<$float>> for $matrix {
            #[inline]
            fn from(matrix: mint::ColumnMatrix4<$float>) -> Self {
                <[[$float; 4]; 4]>::from(matrix).into()
            }
        }

        impl From<mint::RowMatrix4<$float>> for $matrix {
            #[inline]
            fn from(matrix: mint::RowMatrix4<$float>) -> Self {
                mint::ColumnMatrix4::from(matrix).into()
            }
        }

        impl From<$matrix> for mint::ColumnMatrix4<$float> {
            #[inline]
            fn from(matrix: $matrix) -> Self {
                <[[$float; 4]; 4]>::from(matrix).into()
            }
        }

        impl From<$matrix> for mint::RowMatrix4<$float> {
            #[inline]
            fn from(matrix: $matrix) -> Self {
                mint::ColumnMatrix4::from(matrix).into()
            }
        }

        impl mint::IntoMint for $matrix {
            type MintType = mint::ColumnMatrix4<$float>;
        }
    };
}

conversions!(Mat4, f32);
conversions!(DMat4, f64);
