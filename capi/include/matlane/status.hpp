// How a call went.
#ifndef MATLANE_STATUS_HPP
#define MATLANE_STATUS_HPP

#include <matlane.h>

#include <cstddef>
#include <utility>

namespace matlane {

// True if the call succeeded.
class [[nodiscard]] Status {
public:
    constexpr Status(matlane_status code = MATLANE_STATUS_OK, const char *message = nullptr) noexcept
        : code_(code), message_(message) {}

    constexpr explicit operator bool() const noexcept { return code_ == MATLANE_STATUS_OK; }
    constexpr matlane_status code() const noexcept { return code_; }

    // The cause of a failure. Ask on the thread of the call, and before its next failure.
    const char *message() const noexcept { return *this ? "" : message_ ? message_ : matlane_last_error(); }

private:
    matlane_status code_;
    const char *message_;
};

// A Status with what the call gave. After a failure, that is empty.
template <class T> class [[nodiscard]] Result : public Status {
public:
    constexpr Result(Status status, T value = T()) noexcept : Status(status), value_(std::move(value)) {}

    constexpr const T &operator*() const &noexcept { return value_; }
    constexpr T &operator*() &noexcept { return value_; }
    constexpr T operator*() &&noexcept { return std::move(value_); }
    constexpr const T *operator->() const noexcept { return &value_; }

private:
    T value_;
};

namespace detail {

// Hands a C call the place for its answer.
template <class T, class Call> Result<T> answered(Call call) noexcept {
    T answer{};
    const Status status = call(&answer);
    return {status, answer};
}

// The C calls take these arrays without a length, so it is checked here.
constexpr Status wrong_length(const char *message) noexcept { return {MATLANE_STATUS_BAD_COUNT, message}; }

} // namespace detail
} // namespace matlane

// Returns the Status of a call that failed.
#define MATLANE_TRY(...)                                                                                     \
    do {                                                                                                     \
        if (const ::matlane::Status matlane_status_ = (__VA_ARGS__); !matlane_status_)                       \
            return matlane_status_;                                                                          \
    } while (false)

#endif
