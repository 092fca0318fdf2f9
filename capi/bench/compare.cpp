// Times matlane beside GLM and Eigen on `std::vector`s of GLM's types. Run it with bench/run.
#include <matlane.h>

#include <Eigen/Dense>
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <glm/ext.hpp>
#include <vector>

namespace {

constexpr size_t most = 8192;
constexpr int rounds = 41;
// The vertices in a call, and how often one contender makes it at a time.
size_t count, repeats;
using Contender = std::function<void()>;

double median(std::vector<double> values) {
    std::sort(values.begin(), values.end());
    return values[values.size() / 2];
}

// Some CPUs take nearly a millisecond to adapt to registers of another width.
void warm_up(const Contender &contender) {
    const auto end = std::chrono::steady_clock::now() + std::chrono::milliseconds(1);
    while (std::chrono::steady_clock::now() < end) contender();
}

// Prints the time of a call in the fastest form of each library. All must give what the first, matlane, gives.
template <class T> void race(const char *name, std::vector<T> &out, const std::vector<std::vector<Contender>> &libraries) {
    libraries[0][0]();
    const std::vector<T> expected = out;
    std::vector<std::vector<std::vector<double>>> times;
    for (const auto &forms : libraries) {
        times.emplace_back(forms.size());
        for (const Contender &form : forms) {
            out.assign(most, T(0));
            form();
            for (size_t i = 0; i < count; i++)
                if (!(glm::distance(out[i], expected[i]) < 1e-3f)) std::abort();
        }
    }
    for (int round = 0; round < rounds; round++) {
        for (size_t library = 0; library < libraries.size(); library++) {
            for (size_t form = 0; form < libraries[library].size(); form++) {
                warm_up(libraries[library][form]);
                const auto start = std::chrono::steady_clock::now();
                libraries[library][form]();
                const std::chrono::duration<double, std::nano> time = std::chrono::steady_clock::now() - start;
                times[library][form].push_back(time.count() / repeats);
            }
        }
    }
    std::printf("| %s | %zu | `%s` |", name, count, FLAGS);
    for (const auto &forms : times) {
        double best = median(forms[0]);
        for (const auto &form : forms) best = std::min(best, median(form));
        std::printf(" %.1f (%.2fx) |", best, best / median(times[0][0]));
    }
    std::puts("");
}

// Flattened, so that a peer is inlined into its loop at -O2 too.
template <class T, class F> [[gnu::flatten]] void each(const glm::vec3 *__restrict from, T *__restrict to, F formula) {
    // At -O2, GCC vectorises only a loop whose length it knows.
    if (count == most)
        for (size_t i = 0; i < most; i++) to[i] = formula(from[i]);
    else
        for (size_t i = 0, len = count; i < len; i++) to[i] = formula(from[i]);
}

// The repeats are inside the contender, so that a short call is timed without the way to it.
template <class F> Contender repeated(F call) {
    return [call] {
        for (size_t repeat = 0; repeat < repeats; repeat++) {
            call();
            asm volatile("" ::: "memory");
        }
    };
}

} // namespace

int main() {
    std::vector<glm::vec3> points(most), out3(most);
    std::vector<glm::vec4> out4(most);
    for (glm::vec3 &point : points) point = glm::ballRand(1.f);
    const glm::mat4 view = glm::lookAt(glm::ballRand(1.f) + 4.f, glm::vec3(0), glm::vec3(0, 1, 0));
    const glm::mat4 mvp = glm::perspective(1.f, 1.f, 0.1f, 100.f) * view;

    const float *const from = &points[0].x;
    const Eigen::Matrix4f matrix = Eigen::Map<const Eigen::Matrix4f>(&mvp[0].x);

    const auto by_glm = [&](auto &out, auto finish) -> Contender {
        return repeated([&, finish] { each(points.data(), out.data(), [m = mvp, finish](glm::vec3 p) { return finish(m * glm::vec4(p, 1)); }); });
    };
    const auto by_glm_columns = [&](auto &out, auto finish) -> Contender {
        return repeated([&, finish] {
            each(points.data(), out.data(), [m = mvp, finish](glm::vec3 p) { return finish(m[0] * p.x + m[1] * p.y + m[2] * p.z + m[3]); });
        });
    };
    const auto glm_forms = [&](auto &out, auto finish) { return std::vector{by_glm(out, finish), by_glm_columns(out, finish)}; };
    const auto by_eigen = [&](auto &out, auto finish) -> Contender {
        return repeated([&, finish] {
            each(points.data(), out.data(), [m = matrix, finish](glm::vec3 p) {
                const Eigen::Vector4f v = m.col(0) * p.x + m.col(1) * p.y + m.col(2) * p.z + m.col(3);
                return finish(v);
            });
        });
    };
    const auto to_glm = [](const Eigen::Vector4f &v) { return glm::make_vec4(v.data()); };

    for (const size_t size : {0, 4, 8, 12, 16, 24, 32, 64, int(most)}) {
        count = size, repeats = 50 * most / (size + 16);
        const Eigen::Map<const Eigen::Matrix3Xf> columns(from, 3, count);
        Eigen::Map<Eigen::Matrix3Xf> columns3(&out3[0].x, 3, count);
        Eigen::Map<Eigen::Matrix4Xf> columns4(&out4[0].x, 4, count);
        race("points", out3, {
            {repeated([&] { matlane_transform_points(MATLANE_BACKEND_AUTO, &mvp[0].x, from, 12, &out3[0].x, 12, count); })},
            glm_forms(out3, [](glm::vec4 v) { return glm::vec3(v); }),
            {by_eigen(out3, [&](const Eigen::Vector4f &v) { return glm::vec3(to_glm(v)); }),
             repeated([&] { columns3.noalias() = matrix.topLeftCorner<3, 3>().lazyProduct(columns).colwise() + matrix.topRightCorner<3, 1>(); })},
        });
        if (count != 0 && count != most) continue;
        const matlane_matrices matrices{sizeof matrices, 0, &mvp, 0, 1, {}};
        const matlane_source source{sizeof source, 0, from, 0, count, {}, {}, nullptr, 0, 0};
        const matlane_target target{sizeof target, 0, out3.data(), 0, count, {}};
        race("points by descriptors", out3, {
            {repeated([&] { matlane_transform(MATLANE_BACKEND_AUTO, MATLANE_OPERATION_POINTS, &matrices, nullptr, &source, &target); })},
            glm_forms(out3, [](glm::vec4 v) { return glm::vec3(v); }),
        });
        race("project", out3, {
            {repeated([&] { matlane_project_points(MATLANE_BACKEND_AUTO, &mvp[0].x, from, 12, &out3[0].x, 12, count); })},
            glm_forms(out3, [](glm::vec4 v) { return glm::vec3(v) / v.w; }),
            {by_eigen(out3, [&](const Eigen::Vector4f &v) { return glm::vec3(to_glm(v / v.w())); })},
        });
        race("clip", out4, {
            {repeated([&] { matlane_to_clip(MATLANE_BACKEND_AUTO, &mvp[0].x, from, 12, &out4[0].x, 16, count); })},
            glm_forms(out4, [](glm::vec4 v) { return v; }),
            {by_eigen(out4, to_glm), repeated([&] { columns4.noalias() = matrix.leftCols<3>().lazyProduct(columns).colwise() + matrix.col(3); })},
        });
    }
}
