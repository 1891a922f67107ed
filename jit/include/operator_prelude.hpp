#pragma once
#pragma clang system_header

// What every operator gets before the problem's header. This is precompiled.

#include "operator_support.hpp"
#include "stand_ins.hpp"

/// Never called. Templates that are instantiated here need not be for each operator.
namespace coevo_warming {

template <class Value>
void use_vector() {
    std::vector<Value> a(1), b(1, Value()), c(a.begin(), a.end()), d = a;
    a = b;
    a = std::move(c);
    a.assign(1, d[0]);
    a.reserve(2);
    a.resize(2);
    a.push_back(d.back());
    a.push_back(Value());
    a.insert(a.begin(), d.front());
    a.insert(a.end(), b.begin(), b.end());
    a.erase(a.begin());
    a.erase(a.begin(), a.end());
    std::sort(a.begin(), a.end());
    std::reverse(a.begin(), a.end());
    std::rotate(a.begin(), a.begin(), a.end());
}

inline void use_common_templates() {
    use_vector<int>();
    use_vector<double>();
    use_vector<char>();
    use_vector<std::uint8_t>();
    use_vector<std::pair<double, int>>();
    use_vector<std::pair<int, int>>();
    use_vector<std::vector<int>>();
    std::mt19937 generator(1);
    std::uniform_int_distribution<int>(0, 1)(generator);
    std::uniform_real_distribution<double>(0, 1)(generator);
    std::unordered_set<int>().insert(1);
}

}  // namespace coevo_warming
