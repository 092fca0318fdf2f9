// Where every call starts.
#ifndef MATLANE_KERNEL_HPP
#define MATLANE_KERNEL_HPP

#include "animation.hpp"
#include "meshes.hpp"
#include "objects.hpp"

namespace matlane {

// One matrix, in any layout.
struct Matrix : Matrices {
    template <class M, class = std::enable_if_t<is_matrix<M>>>
    constexpr Matrix(const M &matrix) noexcept : Matrices(matrix) {}
};

// A choice of instructions. Its calls have the names and the results of those in Rust.
class Kernel {
public:
    // The best for this CPU.
    constexpr Kernel() noexcept = default;
    constexpr explicit Kernel(matlane_backend backend) noexcept : backend_(backend) {}

    // The same with fused multiply-add, which is faster and gives bits of its own.
    [[nodiscard]] constexpr Kernel fused() const noexcept {
        Kernel kernel = *this;
        kernel.backend_ |= MATLANE_FUSED;
        return kernel;
    }

    // It fails if this CPU cannot run the back end, as every call then does.
    Result<const char *> name() const noexcept {
        return detail::answered<const char *>(
            [&](const char **answer) { return matlane_backend_name(backend_, answer); });
    }

    // Animation. The target of a blend may be `from`.

    Status lerp_vectors(const Source<3> &from, const Source<3> &to, const Source<1> &amounts,
                        const Target<3> &target) const noexcept {
        return matlane_blend(backend_, MATLANE_BLENDING_LERP, &from, &to, &amounts, &target);
    }
    Status nlerp_quats(const Source<4> &from, const Source<4> &to, const Source<1> &amounts,
                       const Target<4> &target) const noexcept {
        return matlane_blend(backend_, MATLANE_BLENDING_NLERP, &from, &to, &amounts, &target);
    }
    Status slerp_quats(const Source<4> &from, const Source<4> &to, const Source<1> &amounts,
                       const Target<4> &target) const noexcept {
        return matlane_blend(backend_, MATLANE_BLENDING_SLERP, &from, &to, &amounts, &target);
    }

    // The joints lie character after character.
    Crowd crowd(const Skeleton &skeleton, const Source<3> &scales, const Source<4> &rotations,
                const Source<3> &translations) const noexcept {
        return {backend_, skeleton, scales, rotations, translations};
    }

    Pose pose(const Skin &skin, const std::optional<Matrices> &palette = {}) const noexcept {
        return {backend_, skin, palette};
    }

    // Objects.

    Status compose(const Source<3> &scales, const Source<4> &rotations, const Source<3> &translations,
                   const MatrixTarget &target) const noexcept {
        return matlane_each_compose(backend_, &scales, &rotations, &translations, &target);
    }

    Each each(const Matrices &matrices) const noexcept { return {backend_, matrices}; }

    // These two flag what may be visible of volumes that are in the world, and count it.
    Result<std::size_t> cull_spheres(const View &view, const Source<4> &spheres,
                                     Each::Flags visible) const noexcept {
        return cull(view, &spheres, nullptr, spheres.size(), visible);
    }
    Result<std::size_t> cull_centered_boxes(const View &view, const Source<3> &centers,
                                            const Source<3> &half_extents,
                                            Each::Flags visible) const noexcept {
        return cull(view, &centers, &half_extents, centers.size(), visible);
    }

    // Sets bit v of a mask if views[v] may see that box of the world, and counts those that any may.
    Result<std::size_t> cull_boxes_in_views(Span<const View> views, Span<const Aabb> boxes,
                                            Each::Words masks) const noexcept {
        if (masks.size() != boxes.size()) return detail::wrong_length("masks must have one for each box");
        return detail::answered<std::size_t>([&](std::size_t *count) {
            return matlane_cull_boxes_in_views(backend_, views.data(), views.size(),
                                               reinterpret_cast<const float *>(boxes.data()), boxes.size(),
                                               masks.data(), count);
        });
    }

    // The draw list of one view, at the front of `room`, which needs a place for each mask.
    Result<Each::Words> visible_in_view(Span<const std::uint32_t> masks, std::size_t view,
                                        Each::Words room) const noexcept {
        if (room.size() != masks.size())
            return detail::wrong_length("the room for the list must have an index for each mask");
        std::size_t count = 0;
        const Status status =
            matlane_visible_in_view(backend_, masks.data(), masks.size(), view, room.data(), &count);
        return {status, part(room, 0, count)};
    }

    // Vertices under one matrix. The target may be the source, if both have as many components.

    Status transform_points(const Matrix &matrix, const Source<3> &source,
                            const Target<3> &target) const noexcept {
        return instances(matrix).transform_points(source, target);
    }
    Status transform_directions(const Matrix &matrix, const Source<3> &source,
                                const Target<3> &target) const noexcept {
        return instances(matrix).transform_directions(source, target);
    }
    Status transform_normals(const Matrix &matrix, const Source<3> &source,
                             const Target<3> &target) const noexcept {
        return instances(matrix).transform_normals(source, target);
    }
    Status transform_tangents(const Matrix &matrix, const Source<4> &source,
                              const Target<4> &target) const noexcept {
        return instances(matrix).transform_tangents(source, target);
    }
    Status transform_vec4s(const Matrix &matrix, const Source<4> &source,
                           const Target<4> &target) const noexcept {
        return instances(matrix).transform_vec4s(source, target);
    }
    Status transform_points_2d(const Matrix &matrix, const Source<2> &source,
                               const Target<2> &target) const noexcept {
        return instances(matrix).transform_points_2d(source, target);
    }
    Status transform_directions_2d(const Matrix &matrix, const Source<2> &source,
                                   const Target<2> &target) const noexcept {
        return instances(matrix).transform_directions_2d(source, target);
    }
    Status to_clip(const Matrix &matrix, const Source<3> &source, const Target<4> &target) const noexcept {
        return instances(matrix).to_clip(source, target);
    }
    Status project_points(const Matrix &matrix, const Source<3> &source,
                          const Target<3> &target) const noexcept {
        return instances(matrix).project_points(source, target);
    }

    template <class Vertex>
    Status transform_vertices(const Matrix &matrix, const VertexLayout<Vertex> &layout,
                              typename VertexLayout<Vertex>::Vertices source,
                              typename VertexLayout<Vertex>::Room target) const noexcept {
        return instances(matrix).transform_vertices(layout, source, target);
    }

    // Pixels, depth and 1/w, and an outcode for each. The viewport's convention is a matlane_api.
    template <class M>
    Result<matlane_clip_summary> to_screen(const M &mvp, const matlane_viewport &viewport,
                                           const Source<3> &source, const Target<4> &target,
                                           Each::Flags outcodes) const noexcept {
        if (outcodes.size() != source.size())
            return detail::wrong_length("outcodes must have one for each vertex");
        return detail::answered<matlane_clip_summary>([&](matlane_clip_summary *summary) {
            return matlane_source_to_screen(backend_, columns(mvp), &viewport, &source, &target,
                                            outcodes.data(), summary);
        });
    }

    // Vertices under many matrices.

    // The whole source under each matrix, one copy after another.
    Batch instances(const Matrices &matrices) const noexcept { return {backend_, matrices, std::nullopt}; }
    // The next counts[i] vertices under matrix i.
    Batch runs(const Matrices &matrices, Span<const std::uint32_t> counts) const noexcept {
        return {backend_, matrices, counts};
    }

    // Vertices with no matrix.

    Status normalize_vectors(const Source<3> &source, const Target<3> &target) const noexcept {
        return alone(MATLANE_OPERATION_NORMALIZE, source, target);
    }
    Status normalize_quats(const Source<4> &source, const Target<4> &target) const noexcept {
        return alone(MATLANE_OPERATION_NORMALIZE_QUATS, source, target);
    }
    Status perspective_divide(const Source<4> &source, const Target<3> &target) const noexcept {
        return alone(MATLANE_OPERATION_DIVIDE, source, target);
    }

    Result<Aabb> bounds(const Source<3> &points) const noexcept {
        return detail::answered<Aabb>([&](Aabb *box) {
            return matlane_source_bounds(backend_, nullptr, &points, reinterpret_cast<float *>(box));
        });
    }

    template <class Point>
    Status distances_squared(const Point &origin, const Source<3> &source,
                             const Target<1> &target) const noexcept {
        static_assert(is_vector<Point, 3>, "the origin is three floats");
        return matlane_distances_squared(backend_, reinterpret_cast<const float *>(&origin), &source,
                                         &target);
    }

    // The `backend` of a call of the C interface.
    constexpr std::uint32_t raw() const noexcept { return backend_; }

private:
    Status alone(matlane_operation operation, const matlane_source &source,
                 const matlane_target &target) const noexcept {
        return matlane_transform(backend_, operation, nullptr, nullptr, &source, &target);
    }

    Result<std::size_t> cull(const View &view, const matlane_source *centers, const matlane_source *halves,
                             std::size_t size, Each::Flags visible) const noexcept {
        if (visible.size() != size) return detail::wrong_length("visible must have a flag for each volume");
        return detail::answered<std::size_t>([&](std::size_t *count) {
            return matlane_each_cull_in_view(backend_, &view, nullptr, centers, halves, visible.data(),
                                             nullptr, count);
        });
    }

    std::uint32_t backend_ = MATLANE_BACKEND_AUTO;
};

} // namespace matlane

#endif
