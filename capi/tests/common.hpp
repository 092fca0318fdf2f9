// What the C++ tests share.
#pragma once
#include <matlane.h>

#include <cstdio>
#include <cstdlib>
#include <glm/ext.hpp>
#include <random>
#include <vector>

using glm::mat4, glm::vec2, glm::vec3, glm::vec4;

constexpr size_t count = 101;
inline int checks, failures;

inline void check(bool holds, int line) {
    checks++;
    if (!holds) {
        failures++;
        std::printf("line %d failed; the last error is \"%s\"\n", line, matlane_last_error());
    }
}
#define CHECK(...) check((__VA_ARGS__), __LINE__)
#define OK(...) CHECK((__VA_ARGS__) == MATLANE_STATUS_OK)

template <class T> const float *floats(const T &value) { return reinterpret_cast<const float *>(&value); }
template <class T> float *floats(std::vector<T> &values) { return reinterpret_cast<float *>(values.data()); }

template <class T> bool close(const T &found, const T &expected) {
    for (size_t i = 0; i < sizeof(T) / sizeof(float); i++) {
        const float a = floats(found)[i], b = floats(expected)[i];
        if (!(std::abs(a - b) <= 1e-3f * (1 + std::abs(b)))) return false;
    }
    return true;
}

// Whether `found[i]` is close to `expected(i)` for every i.
template <class T, class F> bool matches(const std::vector<T> &found, F expected) {
    for (size_t i = 0; i < found.size(); i++)
        if (!close<T>(found[i], expected(i))) return false;
    return true;
}

template <class F> auto generate(F item) {
    std::vector<decltype(item(0))> items;
    for (size_t i = 0; i < count; i++) items.push_back(item(i));
    return items;
}

inline float noise() {
    static std::mt19937 random(1);
    return std::uniform_real_distribution<float>(-1, 1)(random);
}

inline vec3 any_vec3(size_t = 0) { return {noise(), noise(), noise()}; }

const vec3 eye(1, 2, 5), middle(0), up(0, 1, 0);
const mat4 model = glm::scale(glm::rotate(glm::translate(mat4(1), vec3(1, 2, 3)), 1.f, vec3(1, 1, 0)), vec3(2, 1, -3));
const mat4 mvp = glm::perspective(0.3f, 2.f, 1.f, 10.f) * glm::lookAt(eye, middle, up);
const matlane_viewport viewport{10, 20, 200, 100, 0, 1, MATLANE_CONVENTION_OPENGL};

void descriptors(uint32_t backend);
