// Calls on an array of matrices, of which each goes with one element.
#ifndef MATLANE_OBJECTS_HPP
#define MATLANE_OBJECTS_HPP

#include "descriptors.hpp"
#include "status.hpp"

namespace matlane {

// From Kernel::each. None of these works in place.
class [[nodiscard]] Each {
public:
    using Flags = Span<std::uint8_t>;
    using Words = Span<std::uint32_t>;

    Status convert(const MatrixTarget &target) const noexcept {
        return matlane_each_convert(backend_, &matrices_, &target);
    }

    // `left` times each. It is one matrix, or one for each.
    Status concat(const Matrices &left, const MatrixTarget &target) const noexcept {
        return matlane_each_concat(backend_, &left, &matrices_, &target);
    }

    // Each times `right`, likewise.
    Status concat_right(const Matrices &right, const MatrixTarget &target) const noexcept {
        return matlane_each_concat(backend_, &matrices_, &right, &target);
    }

    // From local to world matrices. Each parent comes first, or is MATLANE_NO_PARENT.
    Status hierarchy(Span<const std::uint32_t> parents, const MatrixTarget &worlds) const noexcept {
        MATLANE_TRY(check(parents, "parents must have one for each matrix"));
        return matlane_each_hierarchy(backend_, parents.data(), &matrices_, &worlds);
    }

    // These two flag the singular matrices, which come out as zeros, and count them.
    Result<std::size_t> inverses(const MatrixTarget &target, Flags singular) const noexcept {
        return invert(matlane_each_inverses, target, singular);
    }
    Result<std::size_t> normal_matrices(const MatrixTarget &target, Flags singular) const noexcept {
        return invert(matlane_each_normal_matrices, target, singular);
    }

    // These two flag what may be visible, and count it. Volumes are in model space, and a sphere is xyz and a
    // radius.
    Result<std::size_t> cull_boxes(const View &view, const Source<3> &centers, const Source<3> &half_extents,
                                   Flags visible) const noexcept {
        return flag(view, &centers, &half_extents, visible);
    }
    Result<std::size_t> cull_spheres(const View &view, const Source<4> &spheres,
                                     Flags visible) const noexcept {
        return flag(view, &spheres, nullptr, visible);
    }

    // These two list it instead, at the front of `room`, which needs a place for each matrix.
    Result<Words> visible_boxes(const View &view, const Source<3> &centers, const Source<3> &half_extents,
                                Words room) const noexcept {
        return list(view, &centers, &half_extents, room);
    }
    Result<Words> visible_spheres(const View &view, const Source<4> &spheres, Words room) const noexcept {
        return list(view, &spheres, nullptr, room);
    }

    // These two set bit v of a mask if views[v] may see the object, and count those that any may.
    Result<std::size_t> cull_boxes_in_views(Span<const View> views, const Source<3> &centers,
                                            const Source<3> &half_extents, Words masks) const noexcept {
        return mask(views, &centers, &half_extents, masks);
    }
    Result<std::size_t> cull_spheres_in_views(Span<const View> views, const Source<4> &spheres,
                                              Words masks) const noexcept {
        return mask(views, &spheres, nullptr, masks);
    }

    // The world box of each object.
    Status transform_boxes(const Source<3> &centers, const Source<3> &half_extents,
                           Span<Aabb> target) const noexcept {
        MATLANE_TRY(check(target, "target must have a box for each matrix"));
        return matlane_each_bounds(backend_, &matrices_, &centers, &half_extents,
                                   reinterpret_cast<float *>(target.data()), nullptr);
    }

    // The union of those.
    Result<Aabb> bounds(const Source<3> &centers, const Source<3> &half_extents) const noexcept {
        return detail::answered<Aabb>([&](Aabb *box) {
            return matlane_each_bounds(backend_, &matrices_, &centers, &half_extents, nullptr,
                                       reinterpret_cast<float *>(box));
        });
    }

private:
    friend class Kernel;
    Each(std::uint32_t backend, const Matrices &matrices) noexcept : backend_(backend), matrices_(matrices) {}

    template <class T> Status check(Span<T> items, const char *message) const noexcept {
        return items.size() == matrices_.size() ? Status() : detail::wrong_length(message);
    }

    Result<std::size_t> invert(decltype(matlane_each_inverses) *call, const MatrixTarget &target,
                               Flags singular) const noexcept {
        MATLANE_TRY(check(singular, "singular must have a flag for each matrix"));
        return detail::answered<std::size_t>(
            [&](std::size_t *count) { return call(backend_, &matrices_, &target, singular.data(), count); });
    }

    Result<std::size_t> flag(const View &view, const matlane_source *centers, const matlane_source *halves,
                             Flags visible) const noexcept {
        MATLANE_TRY(check(visible, "visible must have a flag for each matrix"));
        return detail::answered<std::size_t>([&](std::size_t *count) {
            return matlane_each_cull_in_view(backend_, &view, &matrices_, centers, halves, visible.data(),
                                             nullptr, count);
        });
    }

    Result<Words> list(const View &view, const matlane_source *centers, const matlane_source *halves,
                       Words room) const noexcept {
        MATLANE_TRY(check(room, "the room for the list must have an index for each matrix"));
        std::size_t count = 0;
        const Status status = matlane_each_cull_in_view(backend_, &view, &matrices_, centers, halves, nullptr,
                                                        room.data(), &count);
        return {status, part(room, 0, count)};
    }

    Result<std::size_t> mask(Span<const View> views, const matlane_source *centers,
                             const matlane_source *halves, Words masks) const noexcept {
        static_assert(sizeof(View) == sizeof(matlane_view));
        MATLANE_TRY(check(masks, "masks must have one for each matrix"));
        return detail::answered<std::size_t>([&](std::size_t *count) {
            return matlane_each_cull_in_views(backend_, views.data(), views.size(), &matrices_, centers,
                                              halves, masks.data(), count);
        });
    }

    std::uint32_t backend_;
    Matrices matrices_;
};

} // namespace matlane

#endif
