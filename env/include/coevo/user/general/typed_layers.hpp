#pragma once

// Derives a component's layers from its type.

#include <algorithm>
#include <array>
#include <coevo/user/general/subject.hpp>
#include <span>
#include <tuple>
#include <type_traits>
#include <utility>

namespace coevo::general {

template <class T>
concept IsList = requires(T list) { list.begin(); };

/// The member that a path through pairs and tuples leads to.
template <std::size_t... Path>
struct Member {
    template <class T>
    static T& of(T& whole) {
        return whole;
    }
};

template <std::size_t First, std::size_t... Rest>
struct Member<First, Rest...> {
    template <class T>
    static auto& of(T& whole) {
        return Member<Rest...>::of(std::get<First>(whole));
    }
};

template <class List>
class TypedLayer : public Layer {
public:
    using Element = typename List::value_type;
    static constexpr bool is_vector = std::is_same_v<List, std::vector<Element>>;

    struct Access {
        double (*get)(const Element&);
        void (*set)(Element&, double);
    };
    std::vector<Access> access;  ///< By column, unless the layer is plain.
    std::vector<List*> lists;

    int length(int list) override { return static_cast<int>(list_at(list).size()); }

    double get(Spot spot, int column) override {
        return number(list_at(spot.list), spot.at, column);
    }

    void read(int column, std::vector<double>& values) override {
        values.clear();
        for (const List* list : lists) {
            const std::size_t first = values.size();
            values.resize(first + list->size());
            for (std::size_t at = 0; at < list->size(); ++at)
                values[first + at] = number(*list, at, column);
        }
    }

    void set(Spot spot, int column, double value) override {
        if constexpr (std::is_arithmetic_v<Element>)
            *place(spot) = static_cast<Element>(value);
        else
            access[column].set(*place(spot), value);
    }

    void swap(Spot one, Spot other) override { std::iter_swap(place(one), place(other)); }

    void reverse(Spot first, int count) override {
        std::reverse(place(first), place(first) + count);
    }

    void rotate(Spot first, int front, int count) override {
        std::rotate(place(first), place(first) + front, place(first) + count);
    }

    void transfer(Spot from, int count, Spot to) override {
        if constexpr (is_vector) {
            const auto first = std::make_move_iterator(place(from));
            list_at(to.list).insert(place(to), first, first + count);
            list_at(from.list).erase(place(from), place(from) + count);
        }
    }

    void resize_spare(int length) override { spare_.resize(length); }

private:
    List& list_at(int list) {
        if constexpr (is_vector)
            if (list == spare) return spare_;
        return *lists[list];
    }

    auto place(Spot spot) { return list_at(spot.list).begin() + spot.at; }

    double number(const List& list, std::size_t at, int column) const {
        if constexpr (std::is_arithmetic_v<Element>)
            return static_cast<double>(list[at]);
        else
            return access[column].get(list[at]);
    }

    std::vector<Element> spare_;
};

template <class List>
class TopLayer final : public TypedLayer<List> {
public:
    explicit TopLayer(List& list) { this->lists = {&list}; }
    void gather() override { this->owners.resize(1); }
};

template <class T>
class SingleLayer final : public TypedLayer<std::span<T, 1>> {
public:
    explicit SingleLayer(T& value) : list_(&value, 1) { this->lists = {&list_}; }
    void gather() override { this->owners.resize(1); }

private:
    std::span<T, 1> list_;
};

template <class List, class Outer, class Path>
class InnerLayer final : public TypedLayer<List> {
public:
    explicit InnerLayer(TypedLayer<Outer>& outer) : outer_(outer) {}

    void gather() override {
        this->lists.clear();
        this->owners.clear();
        for (int list = 0; list < std::ssize(outer_.lists); ++list)
            for (int at = 0; at < std::ssize(*outer_.lists[list]); ++at) {
                this->lists.push_back(&Path::of((*outer_.lists[list])[at]));
                this->owners.push_back({list, at});
            }
    }

private:
    TypedLayer<Outer>& outer_;
};

class LayerMaker {
public:
    LayerMaker(Subject& subject, int component) : subject_(subject), component_(component) {}

    template <class T>
    void add_component(T& value) {
        if constexpr (IsList<T>)
            add(new TopLayer<T>(value), -1);
        else
            add(new SingleLayer<T>(value), -1);
    }

private:
    template <class List>
    void add(TypedLayer<List>* layer, int parent) {
        using Element = typename List::value_type;
        subject_.layers.emplace_back(layer);
        layer->component = component_;
        layer->parent = parent;
        layer->resizable = TypedLayer<List>::is_vector;
        layer->plain = std::is_arithmetic_v<Element>;
        add_member<Element>(*layer, static_cast<int>(subject_.layers.size()) - 1);
    }

    template <class T, std::size_t... Path, class List>
    void add_member(TypedLayer<List>& layer, int index) {
        using Element = typename List::value_type;
        if constexpr (std::is_arithmetic_v<T>) {
            // Numbers travel as doubles, which hold whole ones up to 2^53.
            using Limits = std::numeric_limits<T>;
            const double limit = std::is_integral_v<T> ? 9e15 : 1e300;
            layer.columns.push_back({std::is_integral_v<T>,
                                     std::max(-limit, static_cast<double>(Limits::lowest())),
                                     std::min(limit, static_cast<double>(Limits::max()))});
            layer.access.push_back(
                {[](const Element& e) { return static_cast<double>(Member<Path...>::of(e)); },
                 [](Element& e, double value) { Member<Path...>::of(e) = static_cast<T>(value); }});
        } else if constexpr (IsList<T>) {
            add(new InnerLayer<T, List, Member<Path...>>(layer), index);
        } else {
            [&]<std::size_t... At>(std::index_sequence<At...>) {
                (add_member<std::tuple_element_t<At, T>, Path..., At>(layer, index), ...);
            }(std::make_index_sequence<std::tuple_size_v<T>>());
        }
    }

    Subject& subject_;
    int component_;
};

}  // namespace coevo::general
