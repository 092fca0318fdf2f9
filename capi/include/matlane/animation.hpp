// Skeletons and skins, which own their memory, and the calls that animate them.
#ifndef MATLANE_ANIMATION_HPP
#define MATLANE_ANIMATION_HPP

#include "descriptors.hpp"
#include "status.hpp"

#include <memory>
#include <new>
#include <optional>

namespace matlane {
namespace detail {

struct Destroy {
    void operator()(matlane_prepared_skeleton *skeleton) const noexcept {
        matlane_skeleton_destroy(skeleton);
    }
    void operator()(matlane_prepared_skin *skin) const noexcept { matlane_skin_destroy(skin); }
};

template <class T> const T *or_null(const std::optional<T> &value) noexcept {
    return value ? &*value : nullptr;
}

} // namespace detail

// Joints in any order, with their inverse binds. Any number of threads may use it at once.
class Skeleton {
public:
    static Result<Skeleton> create(Span<const std::uint32_t> parents,
                                   const std::optional<Matrices> &inverse_binds = {}) noexcept {
        matlane_prepared_skeleton *raw = nullptr;
        const Status status =
            matlane_skeleton_create(parents.data(), parents.size(), detail::or_null(inverse_binds), &raw);
        Skeleton skeleton;
        skeleton.raw_.reset(raw);
        skeleton.joint_count_ = parents.size();
        return {status, std::move(skeleton)};
    }

    std::size_t joint_count() const noexcept { return raw_ ? joint_count_ : 0; }
    const matlane_prepared_skeleton *raw() const noexcept { return raw_.get(); }

private:
    std::unique_ptr<matlane_prepared_skeleton, detail::Destroy> raw_;
    std::size_t joint_count_ = 0;
};

// How far a morph target moves each vertex at a weight of one.
struct MorphTarget {
    std::optional<Source<3>> points = {}, normals = {}, tangents = {};
};

// A mesh at rest, for Skin::create.
class RestMesh {
public:
    // For a mesh that has only morph targets.
    explicit RestMesh(const Source<3> &points) noexcept : points_(points) {}

    // The joints of a vertex are as many as its weights, and of 8, 16 or 32 bits.
    template <class Joints, class Weights>
    RestMesh(const Source<3> &points, const Joints &joints, const Weights &weights) noexcept
        : points_(points) {
        using Set = detail::Element<const Joints>;
        using Joint = std::decay_t<decltype(std::declval<Set &>()[0])>;
        constexpr std::size_t each =
            VectorTraits<std::remove_const_t<detail::Element<const Weights>>>::components;
        static_assert(std::is_unsigned_v<Joint> && sizeof(Joint) <= 4,
                      "a joint is an unsigned integer of up to 32 bits");
        static_assert(each > 0 && sizeof(Set) == each * sizeof(Joint),
                      "a vertex needs a float for each of its joints");
        const auto all_joints = detail::strided(joints);
        const auto all_weights = detail::strided(weights);
        raw_.influences = each;
        raw_.joint_data = all_joints.data;
        raw_.joint_size = sizeof(Joint);
        raw_.joint_stride = all_joints.stride;
        raw_.weights = reinterpret_cast<const float *>(all_weights.data);
        raw_.weight_stride = all_weights.stride;
        lengths_agree_ = all_joints.count == points.size() && all_weights.count == points.size();
    }

    RestMesh &with_normals(const Source<3> &normals) noexcept { return normals_ = normals, *this; }
    RestMesh &with_tangents(const Source<4> &tangents) noexcept { return tangents_ = tangents, *this; }
    RestMesh &with_morph_targets(Span<const MorphTarget> targets) noexcept {
        return morph_targets_ = targets, *this;
    }
    RestMesh &with_normalized_weights() noexcept { return raw_.normalize_weights = 1, *this; }

private:
    friend class Skin;
    detail::Sized<matlane_rest_mesh> raw_;
    Source<3> points_;
    std::optional<Source<3>> normals_;
    std::optional<Source<4>> tangents_;
    Span<const MorphTarget> morph_targets_;
    bool lengths_agree_ = true;
};

// A mesh that is prepared once and posed every frame. Any number of threads may pose it at once.
class Skin {
public:
    // All of the mesh is copied.
    static Result<Skin> create(const RestMesh &mesh) noexcept {
        if (!mesh.lengths_agree_)
            return detail::wrong_length("joints and weights must be as long as the points");
        const std::size_t count = mesh.morph_targets_.size();
        const std::unique_ptr<matlane_morph_target[]> targets(new (std::nothrow) matlane_morph_target[count]);
        if (!targets)
            return Status(MATLANE_STATUS_OUT_OF_MEMORY, "out of memory for the list of morph targets");
        for (std::size_t i = 0; i < count; i++) {
            const MorphTarget &target = mesh.morph_targets_[i];
            targets[i] = {detail::or_null(target.points), detail::or_null(target.normals),
                          detail::or_null(target.tangents)};
        }
        matlane_rest_mesh rest = mesh.raw_;
        rest.points = &mesh.points_;
        rest.normals = detail::or_null(mesh.normals_);
        rest.tangents = detail::or_null(mesh.tangents_);
        rest.morph_targets = targets.get();
        rest.morph_target_count = count;

        matlane_prepared_skin *raw = nullptr;
        MATLANE_TRY(matlane_skin_create(&rest, &raw));
        Skin skin;
        skin.raw_.reset(raw);
        const Status status = matlane_skin_describe(raw, &skin.facts_);
        return {status, std::move(skin)};
    }

    std::size_t size() const noexcept { return facts_.vertex_count; }
    std::size_t joint_count() const noexcept { return facts_.joint_count; }
    std::size_t morph_target_count() const noexcept { return facts_.morph_target_count; }
    // A pose may be cut at each multiple of this many vertices.
    std::size_t range_step() const noexcept { return facts_.range_step; }
    // Whether a pose writes from the first vertex to the last, which is fastest and suits GPU memory.
    bool writes_in_order() const noexcept { return facts_.writes_in_order != 0; }

    // order[new] = old. Reorder the mesh and its indices by it once, and prepare that.
    Status fastest_order(Span<std::uint32_t> order) const noexcept {
        return matlane_skin_fastest_order(raw(), order.data(), order.size());
    }

    // The box at rest around what each joint moves, for Crowd::bounds.
    Status joint_boxes(Span<Aabb> boxes) const noexcept {
        return matlane_skin_joint_boxes(raw(), reinterpret_cast<float *>(boxes.data()), boxes.size());
    }

    const matlane_prepared_skin *raw() const noexcept { return raw_.get(); }

private:
    std::unique_ptr<matlane_prepared_skin, detail::Destroy> raw_;
    detail::Sized<matlane_skin_facts> facts_;
};

// From Kernel::crowd. Results lie character after character.
class [[nodiscard]] Crowd {
public:
    // With a matrix for each character, which becomes the parent of its roots.
    Crowd placed(const Matrices &placements) const noexcept {
        Crowd crowd = *this;
        crowd.placements_ = placements;
        return crowd;
    }

    Status worlds(const MatrixTarget &target) const noexcept { return run(&target, nullptr); }
    Status palettes(const MatrixTarget &target) const noexcept { return run(nullptr, &target); }
    Status worlds_and_palettes(const MatrixTarget &to_worlds,
                               const MatrixTarget &to_palettes) const noexcept {
        return run(&to_worlds, &to_palettes);
    }

    // A box around each character, from one for each joint.
    Status bounds(Span<const Aabb> joint_boxes, Span<Aabb> target) const noexcept {
        return bound(nullptr, joint_boxes, target);
    }
    Status palettes_and_bounds(const MatrixTarget &to_palettes, Span<const Aabb> joint_boxes,
                               Span<Aabb> to_bounds) const noexcept {
        return bound(&to_palettes, joint_boxes, to_bounds);
    }

private:
    Status bound(const MatrixTarget *to_palettes, Span<const Aabb> joint_boxes,
                 Span<Aabb> target) const noexcept {
        if (target.size() * skeleton_->joint_count() != scales_.size())
            return detail::wrong_length("target must have a box for each character");
        return run(nullptr, to_palettes, joint_boxes, target.data());
    }

    friend class Kernel;
    Crowd(std::uint32_t backend, const Skeleton &skeleton, const Source<3> &scales,
          const Source<4> &rotations, const Source<3> &translations) noexcept
        : backend_(backend), skeleton_(&skeleton), scales_(scales), translations_(translations),
          rotations_(rotations) {}

    Status run(const MatrixTarget *to_worlds, const MatrixTarget *to_palettes,
               Span<const Aabb> joint_boxes = {}, Aabb *boxes = nullptr) const noexcept {
        detail::Sized<matlane_crowd> crowd;
        crowd.skeleton = skeleton_->raw();
        crowd.scales = &scales_;
        crowd.rotations = &rotations_;
        crowd.translations = &translations_;
        crowd.placements = detail::or_null(placements_);
        crowd.joint_boxes = reinterpret_cast<const float *>(joint_boxes.data());
        crowd.joint_box_count = joint_boxes.size();
        return matlane_pose_crowd(backend_, &crowd, to_worlds, to_palettes, reinterpret_cast<float *>(boxes));
    }

    std::uint32_t backend_;
    const Skeleton *skeleton_;
    Source<3> scales_, translations_;
    Source<4> rotations_;
    std::optional<Matrices> placements_;
};

// From Kernel::pose.
class [[nodiscard]] Pose {
public:
    // With a weight for each morph target.
    Pose morphed(Span<const float> weights) const noexcept {
        Pose pose = *this;
        pose.weights_ = weights;
        return pose;
    }

    // Only these vertices of the skin, which are all that its targets hold. See Skin::range_step.
    Pose range(std::size_t first, std::size_t count) const noexcept {
        Pose pose = *this;
        pose.first_ = first;
        pose.count_ = count;
        return pose;
    }

    Status points(const Target<3> &target) const noexcept { return run(&target); }
    Status points_and_normals(const Target<3> &to_points, const Target<3> &to_normals) const noexcept {
        return run(&to_points, &to_normals);
    }
    Status points_normals_and_tangents(const Target<3> &to_points, const Target<3> &to_normals,
                                       const Target<4> &to_tangents) const noexcept {
        return run(&to_points, &to_normals, &to_tangents);
    }

    // Writes the attributes of `layout`, and leaves the other bytes alone.
    template <class Vertex>
    Status vertices(const VertexLayout<Vertex> &layout,
                    typename VertexLayout<Vertex>::Room target) const noexcept {
        MATLANE_TRY(check_weights());
        if (target.size() != count_) return detail::wrong_length("target must be as long as the pose");
        return matlane_pose_vertices(backend_, skin_->raw(), detail::or_null(palette_), weights(), first_,
                                     count_, layout.raw(), target.data());
    }

    Result<Aabb> bounds() const noexcept {
        return detail::answered<Aabb>([&](Aabb *box) { return run(nullptr, nullptr, nullptr, box); });
    }

private:
    friend class Kernel;
    Pose(std::uint32_t backend, const Skin &skin, const std::optional<Matrices> &palette) noexcept
        : backend_(backend), skin_(&skin), palette_(palette), count_(skin.size()) {}

    const float *weights() const noexcept { return weights_ ? weights_->data() : nullptr; }

    Status check_weights() const noexcept {
        if (weights_ && weights_->size() != skin_->morph_target_count())
            return detail::wrong_length("there must be a weight for each morph target");
        return {};
    }

    Status run(const Target<3> *to_points, const Target<3> *to_normals = nullptr,
               const Target<4> *to_tangents = nullptr, Aabb *box = nullptr) const noexcept {
        MATLANE_TRY(check_weights());
        return matlane_pose_range(backend_, skin_->raw(), detail::or_null(palette_), weights(), first_,
                                  count_, to_points, to_normals, to_tangents, reinterpret_cast<float *>(box));
    }

    std::uint32_t backend_;
    const Skin *skin_;
    std::optional<Matrices> palette_;
    std::optional<Span<const float>> weights_;
    std::size_t first_ = 0, count_;
};

} // namespace matlane

#endif
