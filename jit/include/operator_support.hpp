#pragma once

// What an operator needs under any compiler.

#include <bits/stdc++.h>
#include <sys/time.h>

/// For calling an operator whose signature fits but is not exactly the expected one.
namespace coevo_adapting {

template <class Signature>
struct Parts;
template <class Returned, class... Taken>
struct Parts<Returned(Taken...)> {
    using Result = Returned;
    using Parameters = std::tuple<Taken...>;
};

template <class Signature>
using Result = typename Parts<Signature>::Result;
template <class Signature, std::size_t index>
using Parameter = std::tuple_element_t<index, typename Parts<Signature>::Parameters>;

template <class Value>
struct Copy {
    explicit Copy(const Value& original) : value(original) {}
    Value& get() { return value; }
    Value value;
};

}  // namespace coevo_adapting
