// Which types are vectors and matrices. GLM's, Eigen's and DirectXMath's are known without their headers.
#ifndef MATLANE_TYPES_HPP
#define MATLANE_TYPES_HPP

#include <matlane.h>

#include <array>
#include <cstddef>
#include <type_traits>

namespace DirectX {
struct XMMATRIX;
struct XMFLOAT4X4;
struct XMFLOAT4X4A;
struct XMFLOAT4X3;
struct XMFLOAT4X3A;
struct XMFLOAT3X4;
struct XMFLOAT3X4A;
struct XMFLOAT3X3;
} // namespace DirectX

namespace matlane {

// The corners of a box. One whose minimum is above its maximum is empty.
struct Aabb {
    float min[3], max[3];
};

// Three rows of four floats, as GPUs take an instance or a joint.
struct AffineRows {
    float rows[3][4];
};

// A base for MatrixTraits.
template <matlane_layout Value> struct Layout { static constexpr matlane_layout layout = Value; };

// A base for VectorTraits.
template <std::size_t Value> struct Components { static constexpr std::size_t components = Value; };

// How a matrix type stores its floats. Specialise it for one of your own:
//   template <> struct matlane::MatrixTraits<Mine> : matlane::Layout<MATLANE_LAYOUT_ROWS> {};
template <class T, class = void> struct MatrixTraits {};

template <> struct MatrixTraits<float[16]> : Layout<MATLANE_LAYOUT_COLUMNS> {};
template <> struct MatrixTraits<float[4][4]> : Layout<MATLANE_LAYOUT_COLUMNS>{};
template <> struct MatrixTraits<std::array<float, 16>> : Layout<MATLANE_LAYOUT_COLUMNS> {};
template <> struct MatrixTraits<AffineRows> : Layout<MATLANE_LAYOUT_AFFINE_ROWS> {};

// DirectXMath acts on row vectors, so its rows are matlane's columns.
template <> struct MatrixTraits<DirectX::XMMATRIX> : Layout<MATLANE_LAYOUT_COLUMNS> {};
template <> struct MatrixTraits<DirectX::XMFLOAT4X4> : Layout<MATLANE_LAYOUT_COLUMNS> {};
template <> struct MatrixTraits<DirectX::XMFLOAT4X4A> : Layout<MATLANE_LAYOUT_COLUMNS> {};
template <> struct MatrixTraits<DirectX::XMFLOAT4X3> : Layout<MATLANE_LAYOUT_AFFINE_COLUMNS> {};
template <> struct MatrixTraits<DirectX::XMFLOAT4X3A> : Layout<MATLANE_LAYOUT_AFFINE_COLUMNS> {};
template <> struct MatrixTraits<DirectX::XMFLOAT3X4> : Layout<MATLANE_LAYOUT_AFFINE_ROWS> {};
template <> struct MatrixTraits<DirectX::XMFLOAT3X4A> : Layout<MATLANE_LAYOUT_AFFINE_ROWS> {};
template <> struct MatrixTraits<DirectX::XMFLOAT3X3> : Layout<MATLANE_LAYOUT_LINEAR_COLUMNS> {};

namespace detail {

// A matrix of floats, which lies in so many columns or rows of so many floats, padding included.
template <int Rows, int Columns, bool ByRows, std::size_t Floats> struct Shape {};
template <> struct Shape<4, 4, false, 16> : Layout<MATLANE_LAYOUT_COLUMNS> {};
template <> struct Shape<4, 4, true, 16> : Layout<MATLANE_LAYOUT_ROWS> {};
template <> struct Shape<3, 4, false, 12> : Layout<MATLANE_LAYOUT_AFFINE_COLUMNS> {};
template <> struct Shape<3, 4, false, 16> : Layout<MATLANE_LAYOUT_AFFINE_COLUMNS_PADDED> {};
template <> struct Shape<3, 4, true, 12> : Layout<MATLANE_LAYOUT_AFFINE_ROWS> {};
template <> struct Shape<3, 3, false, 9> : Layout<MATLANE_LAYOUT_LINEAR_COLUMNS> {};
template <> struct Shape<3, 3, false, 12> : Layout<MATLANE_LAYOUT_LINEAR_COLUMNS_PADDED> {};
template <> struct Shape<2, 3, false, 6> : Layout<MATLANE_LAYOUT_FLAT_AFFINE_COLUMNS> {};

template <class T> using IfFloat = std::enable_if_t<std::is_same_v<T, float>>;

// Eigen's blocks, maps and expressions hold no floats of their own.
template <class T>
using IfEigenMatrix =
    std::enable_if_t<std::is_same_v<typename T::Scalar, float> && std::is_same_v<typename T::PlainObject, T>>;

} // namespace detail

// GLM.
template <class T>
struct MatrixTraits<T, detail::IfFloat<typename T::col_type::value_type>>
    : detail::Shape<T::col_type::length(), T::row_type::length(), false, sizeof(T) / sizeof(float)> {};

// Eigen's Matrix and Transform.
template <class T>
struct MatrixTraits<T, detail::IfEigenMatrix<T>>
    : detail::Shape<T::RowsAtCompileTime, T::ColsAtCompileTime, (T::IsRowMajor != 0),
                    sizeof(T) / sizeof(float)> {};
template <class T>
struct MatrixTraits<T, std::enable_if_t<(T::HDim > 0)>>
    : std::conditional_t<
          T::Dim == 2 && T::Rows == 3 && T::MatrixType::IsRowMajor == 0 && sizeof(T) == 9 * sizeof(float),
          Layout<MATLANE_LAYOUT_FLAT_HOMOGENEOUS_COLUMNS>, MatrixTraits<typename T::MatrixType>> {};

namespace detail {

template <class T, class = void> inline constexpr bool has_z = false;
template <class T> inline constexpr bool has_z<T, IfFloat<decltype(T::z)>> = true;
template <class T, class = void> inline constexpr bool has_w = false;
template <class T> inline constexpr bool has_w<T, IfFloat<decltype(T::w)>> = true;

} // namespace detail

// How many floats a vector type starts with. A struct of x, y, z and w is known; specialise it for any other:
//   template <> struct matlane::VectorTraits<Mine> : matlane::Components<3> {};
template <class T, class = void> struct VectorTraits : Components<0> {};

template <> struct VectorTraits<float> : Components<1> {};
template <std::size_t N> struct VectorTraits<float[N]> : Components<N> {};
template <std::size_t N> struct VectorTraits<std::array<float, N>> : Components<N> {};

// GLM, DirectXMath and most engines.
template <class T>
struct VectorTraits<T, std::void_t<detail::IfFloat<decltype(T::x)>, detail::IfFloat<decltype(T::y)>>>
    : Components<2 + detail::has_z<T> + detail::has_w<T>> {
    static_assert(offsetof(T, x) == 0 && offsetof(T, y) == sizeof(float),
                  "x must come first: matlane takes a quaternion as xyzw");
};

// Eigen's Vector and Quaternion.
template <class T>
struct VectorTraits<T, detail::IfEigenMatrix<T>>
    : Components<(T::IsVectorAtCompileTime && T::SizeAtCompileTime > 0) ? std::size_t(T::SizeAtCompileTime)
                                                                        : 0> {};
template <class T>
struct VectorTraits<T, std::enable_if_t<std::is_class_v<typename T::Coefficients>>>
    : VectorTraits<typename T::Coefficients> {};

template <class T, std::size_t N>
inline constexpr bool is_vector = VectorTraits<std::remove_cv_t<T>>::components == N &&
                                  sizeof(T) >= N * sizeof(float);

template <class T, class = void> inline constexpr bool is_matrix = false;
template <class T>
inline constexpr bool is_matrix<T, std::void_t<decltype(MatrixTraits<std::remove_cv_t<T>>::layout)>> = true;

template <class T> inline constexpr matlane_layout layout_of = MatrixTraits<std::remove_cv_t<T>>::layout;

// The floats of a 4x4 matrix, for a call of the C interface.
template <class M> const float *columns(const M &matrix) noexcept {
    static_assert(is_matrix<M>,
                  "this is not known to be a matrix of floats: specialise matlane::MatrixTraits");
    static_assert(layout_of<M> == MATLANE_LAYOUT_COLUMNS,
                  "this call takes a 4x4 matrix that is stored by columns");
    return reinterpret_cast<const float *>(&matrix);
}

} // namespace matlane

#endif
