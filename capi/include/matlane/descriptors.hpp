// The structs of matlane.h, filled in from containers and views. A call makes these from its arguments.
#ifndef MATLANE_DESCRIPTORS_HPP
#define MATLANE_DESCRIPTORS_HPP

#include "ranges.hpp"
#include "types.hpp"

#include <cstring>

namespace matlane {
namespace detail {

template <class Descriptor> struct Sized : Descriptor {
    constexpr Sized() noexcept : Descriptor{} { this->struct_size = sizeof(Descriptor); }

protected:
    template <class T> constexpr void lay(Strided<T> items) noexcept {
        this->data = items.data;
        this->stride = items.stride;
        this->count = items.count;
    }

    template <class Index> constexpr void pick(Span<const Index> chosen) noexcept {
        this->indices = chosen.data();
        this->index_size = sizeof(Index);
        this->index_count = chosen.size();
    }
};

template <class Items> inline constexpr bool is_view = false;
template <class T> inline constexpr bool is_view<Strided<T>> = true;

template <class Items> constexpr bool is_writable() noexcept {
    if constexpr (is_view<std::decay_t<Items>>) return !std::is_const_v<Element<Items>>;
    else return !std::is_const_v<Element<Items>> && lasts<Items>;
}

} // namespace detail

// Vertices of N floats to read: a container of vectors, or what member, indexed or repeat gives.
template <std::size_t N> struct Source : detail::Sized<matlane_source> {
    template <class Items, class = std::enable_if_t<is_vector<detail::Element<const Items>, N>>>
    constexpr Source(const Items &items) noexcept {
        lay(detail::strided(items));
    }

    template <class T, class Index, class = std::enable_if_t<is_vector<T, N>>>
    constexpr Source(Indexed<T, Index> items) noexcept : Source(items.all) {
        pick(items.indices);
    }

    template <class T, class = std::enable_if_t<is_vector<T, N>>> Source(Repeated<T> items) noexcept {
        std::memcpy(repeated, static_cast<const void *>(items.item), N * sizeof(float));
        is_repeated = 1;
        count = items.count;
    }

    // Each item starts with N components of that format.
    template <class Items> static constexpr Source encoded(const Items &items, matlane_format how) noexcept {
        Source source;
        source.lay(detail::strided(items));
        source.format = how;
        return source;
    }

    // An array of `size` floats for each component.
    static constexpr Source planar(const std::array<const float *, N> &components,
                                   std::size_t size) noexcept {
        Source source;
        for (std::size_t i = 0; i < N; i++) source.planes[i] = components[i];
        source.count = size;
        return source;
    }

    constexpr std::size_t size() const noexcept { return index_size != 0 ? index_count : count; }

private:
    constexpr Source() noexcept = default;
};

// Vertices of N floats to write: a container of vectors, or what member or part gives.
template <std::size_t N> struct Target : detail::Sized<matlane_target> {
    template <class Items,
              class = std::enable_if_t<is_vector<detail::Element<Items>, N> && detail::is_writable<Items>()>>
    constexpr Target(Items &&items) noexcept {
        lay(detail::strided(items));
    }

    template <class Items> static constexpr Target encoded(Items &&items, matlane_format how) noexcept {
        Target target;
        target.lay(detail::strided(items));
        target.format = how;
        return target;
    }

    static constexpr Target planar(const std::array<float *, N> &components, std::size_t size) noexcept {
        Target target;
        for (std::size_t i = 0; i < N; i++) target.planes[i] = components[i];
        target.count = size;
        return target;
    }

private:
    constexpr Target() noexcept = default;
};

// Matrices to read: one, a container of them, or what member, indexed or repeat gives.
struct Matrices : detail::Sized<matlane_matrices> {
    template <class M, std::enable_if_t<is_matrix<M>, int> = 0>
    constexpr Matrices(const M &matrix) noexcept : Matrices(Strided<const M>{&matrix, sizeof(M), 1}) {}

    template <class Items, std::enable_if_t<is_matrix<detail::Element<const Items>>, long> = 0>
    constexpr Matrices(const Items &items) noexcept {
        lay(detail::strided(items));
        layout = layout_of<detail::Element<const Items>>;
    }

    template <class M, class Index, class = std::enable_if_t<is_matrix<M>>>
    constexpr Matrices(Indexed<M, Index> items) noexcept : Matrices(items.all) {
        pick(items.indices);
    }

    template <class M, class = std::enable_if_t<is_matrix<M>>>
    constexpr Matrices(Repeated<M> items) noexcept : Matrices(*items.item) {
        is_repeated = 1;
        count = items.count;
    }

    constexpr std::size_t size() const noexcept { return index_size != 0 ? index_count : count; }
};

// Matrices to write: a container of them, or what member or part gives.
struct MatrixTarget : detail::Sized<matlane_matrix_target> {
    template <class Items,
              class = std::enable_if_t<is_matrix<detail::Element<Items>> && detail::is_writable<Items>()>>
    constexpr MatrixTarget(Items &&items) noexcept {
        lay(detail::strided(items));
        layout = layout_of<detail::Element<Items>>;
    }
};

// Where the attributes of a Vertex lie: VertexLayout(&Vertex::position).with_normal(&Vertex::normal).
// A field that is not of floats needs its format.
template <class Vertex> class VertexLayout {
public:
    template <class Field>
    explicit VertexLayout(Field Vertex::*field) noexcept
        : VertexLayout(of_floats<3>(field), MATLANE_FORMAT_FLOAT32) {}

    template <class Field> VertexLayout(Field Vertex::*field, matlane_format format) noexcept {
        raw_.stride = sizeof(Vertex);
        raw_.position = offset_of(field);
        raw_.position_format = format;
    }

    template <class Field> [[nodiscard]] VertexLayout with_normal(Field Vertex::*field) const noexcept {
        return with_normal(of_floats<3>(field), MATLANE_FORMAT_FLOAT32);
    }

    template <class Field>
    [[nodiscard]] VertexLayout with_normal(Field Vertex::*field, matlane_format format) const noexcept {
        VertexLayout layout = *this;
        layout.raw_.has_normal = 1;
        layout.raw_.normal = offset_of(field);
        layout.raw_.normal_format = format;
        return layout;
    }

    template <class Field> [[nodiscard]] VertexLayout with_tangent(Field Vertex::*field) const noexcept {
        return with_tangent(of_floats<4>(field), MATLANE_FORMAT_FLOAT32);
    }

    template <class Field>
    [[nodiscard]] VertexLayout with_tangent(Field Vertex::*field, matlane_format format) const noexcept {
        VertexLayout layout = *this;
        layout.raw_.has_tangent = 1;
        layout.raw_.tangent = offset_of(field);
        layout.raw_.tangent_format = format;
        return layout;
    }

    const matlane_vertex_layout *raw() const noexcept { return &raw_; }

    // These take their type from the layout, and so any container of it.
    using Vertices = Span<const Vertex>;
    using Room = Span<Vertex>;

private:
    template <std::size_t N, class Field> static Field Vertex::*of_floats(Field Vertex::*field) noexcept {
        static_assert(is_vector<Field, N>,
                      "a position or a normal is three floats, and a tangent four: name any other format");
        return field;
    }

    template <class Field> static std::uint32_t offset_of(Field Vertex::*field) noexcept {
        Vertex vertex{};
        return static_cast<std::uint32_t>(reinterpret_cast<char *>(&(vertex.*field)) -
                                          reinterpret_cast<char *>(&vertex));
    }

    detail::Sized<matlane_vertex_layout> raw_;
};

// A camera or a light, to cull for. `api` is a matlane_api with its flags.
struct View : matlane_view {
    template <class V, class P>
    View(const V &view_matrix, const P &projection_matrix, std::uint32_t api) noexcept
        : matlane_view{columns(view_matrix), columns(projection_matrix), nullptr, api, 0} {}

    template <class M>
    View(const M &view_projection, std::uint32_t api) noexcept
        : matlane_view{nullptr, columns(view_projection), nullptr, api, 0} {}

    // It points to its matrices, so those may not be temporaries.
    template <class V, class P> View(const V &&, const P &, std::uint32_t) = delete;
    template <class V, class P> View(const V &, const P &&, std::uint32_t) = delete;
    template <class M> View(const M &&, std::uint32_t) = delete;

    [[nodiscard]] View without_near_plane() const noexcept { return lacking(MATLANE_WITHOUT_NEAR_PLANE); }
    [[nodiscard]] View without_far_plane() const noexcept { return lacking(MATLANE_WITHOUT_FAR_PLANE); }

private:
    View lacking(std::uint32_t plane) const noexcept {
        View other = *this;
        other.without |= plane;
        return other;
    }
};

} // namespace matlane

#endif
