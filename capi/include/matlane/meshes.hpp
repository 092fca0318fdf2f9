// Calls on vertices under many matrices.
#ifndef MATLANE_MESHES_HPP
#define MATLANE_MESHES_HPP

#include "descriptors.hpp"
#include "status.hpp"

#include <optional>

namespace matlane {

// From Kernel::instances or Kernel::runs. Each call does what that of Kernel does, for each matrix.
class [[nodiscard]] Batch {
public:
    Status transform_points(const Source<3> &source, const Target<3> &target) const noexcept {
        return run(MATLANE_OPERATION_POINTS, source, target);
    }
    Status transform_directions(const Source<3> &source, const Target<3> &target) const noexcept {
        return run(MATLANE_OPERATION_DIRECTIONS, source, target);
    }
    Status transform_normals(const Source<3> &source, const Target<3> &target) const noexcept {
        return run(MATLANE_OPERATION_NORMALS, source, target);
    }
    Status transform_tangents(const Source<4> &source, const Target<4> &target) const noexcept {
        return run(MATLANE_OPERATION_TANGENTS, source, target);
    }
    Status transform_vec4s(const Source<4> &source, const Target<4> &target) const noexcept {
        return run(MATLANE_OPERATION_VECTORS, source, target);
    }
    Status transform_points_2d(const Source<2> &source, const Target<2> &target) const noexcept {
        return run(MATLANE_OPERATION_FLAT_POINTS, source, target);
    }
    Status transform_directions_2d(const Source<2> &source, const Target<2> &target) const noexcept {
        return run(MATLANE_OPERATION_FLAT_DIRECTIONS, source, target);
    }
    Status to_clip(const Source<3> &source, const Target<4> &target) const noexcept {
        return run(MATLANE_OPERATION_TO_CLIP, source, target);
    }
    Status project_points(const Source<3> &source, const Target<3> &target) const noexcept {
        return run(MATLANE_OPERATION_PROJECT, source, target);
    }

    template <class Vertex>
    Status transform_vertices(const VertexLayout<Vertex> &layout,
                              typename VertexLayout<Vertex>::Vertices source,
                              typename VertexLayout<Vertex>::Room target) const noexcept {
        MATLANE_TRY(check_counts());
        return matlane_transform_vertices(backend_, &matrices_, counts(), layout.raw(), source.data(),
                                          source.size(), target.data(), target.size());
    }

private:
    friend class Kernel;
    Batch(std::uint32_t backend, const Matrices &matrices,
          std::optional<Span<const std::uint32_t>> runs) noexcept
        : backend_(backend), matrices_(matrices), counts_(runs) {}

    // To the C interface, null means instances.
    const std::uint32_t *counts() const noexcept {
        static constexpr std::uint32_t none = 0;
        return !counts_ ? nullptr : counts_->size() > 0 ? counts_->data() : &none;
    }

    Status check_counts() const noexcept {
        return counts_ && counts_->size() != matrices_.size()
                   ? detail::wrong_length("counts must have one for each matrix")
                   : Status();
    }

    Status run(matlane_operation operation, const matlane_source &source,
               const matlane_target &target) const noexcept {
        MATLANE_TRY(check_counts());
        return matlane_transform(backend_, operation, &matrices_, counts(), &source, &target);
    }

    std::uint32_t backend_;
    Matrices matrices_;
    std::optional<Span<const std::uint32_t>> counts_;
};

} // namespace matlane

#endif
