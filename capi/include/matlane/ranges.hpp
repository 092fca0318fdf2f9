// Views of the caller's containers. None owns anything, so it must not outlive what it views.
#ifndef MATLANE_RANGES_HPP
#define MATLANE_RANGES_HPP

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <type_traits>

namespace matlane {
namespace detail {

// The items of an array or of a contiguous container, const if they may not be written.
template <class Container>
using Item = std::remove_pointer_t<decltype(std::data(std::declval<Container &>()))>;

// A temporary container would take what is written with it. A view is a temporary that does not.
template <class Container>
inline constexpr bool lasts =
    std::is_lvalue_reference_v<Container> || !std::is_const_v<Item<const std::remove_reference_t<Container>>>;

} // namespace detail

// Items that lie back to back.
template <class T> class Span {
public:
    constexpr Span() noexcept = default;
    constexpr Span(T *data, std::size_t size) noexcept : data_(data), size_(size) {}

    template <class Container,
              class = std::enable_if_t<std::is_convertible_v<detail::Item<Container> (*)[], T (*)[]> &&
                                       (std::is_const_v<T> || detail::lasts<Container>)>>
    constexpr Span(Container &&items) noexcept
        : Span(std::data(items), static_cast<std::size_t>(std::size(items))) {}

    constexpr T *data() const noexcept { return data_; }
    constexpr std::size_t size() const noexcept { return size_; }
    constexpr T *begin() const noexcept { return data_; }
    constexpr T *end() const noexcept { return data_ + size_; }
    constexpr T &operator[](std::size_t index) const noexcept { return data_[index]; }

private:
    T *data_ = nullptr;
    std::size_t size_ = 0;
};

// Items that lie `stride` bytes apart.
template <class T> struct Strided {
    T *data;
    std::size_t stride, count;
};

// One item, `count` times.
template <class T> struct Repeated {
    const T *item;
    std::size_t count;
};

// The items that 16-bit or 32-bit indices pick.
template <class T, class Index> struct Indexed {
    Strided<T> all;
    Span<const Index> indices;
};

namespace detail {

template <class T> constexpr Strided<T> strided(Strided<T> items) noexcept { return items; }

template <class Container> constexpr Strided<Item<Container>> strided(Container &&items) noexcept {
    return {std::data(items), sizeof(Item<Container>), static_cast<std::size_t>(std::size(items))};
}

// The items of a container or of a Strided.
template <class Items> using Element = std::remove_pointer_t<decltype(strided(std::declval<Items &>()).data)>;

} // namespace detail

// At most `count` items from the `first` on. One that is cut short makes a call fail on its length.
template <class Container>
constexpr Span<detail::Item<Container>> part(Container &&items, std::size_t first,
                                             std::size_t count) noexcept {
    const std::size_t size = static_cast<std::size_t>(std::size(items)), start = first < size ? first : size;
    return {std::data(items) + start, count < size - start ? count : size - start};
}

// One field of each struct: member(vertices, &Vertex::normal).
template <class Items, class Struct, class Field>
constexpr auto member(Items &&structs, Field Struct::*field) noexcept {
    const auto all = detail::strided(structs);
    using Member = std::remove_reference_t<decltype(all.data->*field)>;
    return Strided<Member>{all.count > 0 ? &(all.data->*field) : nullptr, all.stride, all.count};
}

template <class T> constexpr Repeated<T> repeat(const T &item, std::size_t count) noexcept {
    return {&item, count};
}

template <class Items, class Indices>
constexpr auto indexed(const Items &items, const Indices &indices) noexcept {
    using Index = std::remove_const_t<detail::Item<const Indices>>;
    static_assert(std::is_same_v<Index, std::uint16_t> || std::is_same_v<Index, std::uint32_t>,
                  "an index is a uint16_t or a uint32_t");
    return Indexed<detail::Element<const Items>, Index>{detail::strided(items), indices};
}

} // namespace matlane

#endif
