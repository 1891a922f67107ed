#include "env/user/search/portfolio.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/portable_math.hpp"

namespace coevo::general {
namespace {

double weight_of(Recipe::Kind kind, const Mix& mix) {
    switch (kind) {
        case Recipe::swap:
            return mix.swap;
        case Recipe::shift:
            return mix.shift;
        case Recipe::block:
            return mix.block / 2;
        case Recipe::reverse:
            return mix.reverse;
        case Recipe::split:
            return mix.resize / 4;
        case Recipe::add:
        case Recipe::drop:
        case Recipe::replace:
            return mix.resize;
        case Recipe::change:
            return mix.change;
        case Recipe::guided:
            return 3 * mix.guided;
        case Recipe::step:
            return mix.step;
        case Recipe::give:
            return mix.step / 3;
        case Recipe::copy:
            return mix.copy / 3;
        case Recipe::exchange:
            return mix.exchange / 2;
        case Recipe::chain:
            return mix.chain / 2;
        case Recipe::regroup:
            return mix.regroup / 4;
        case Recipe::own:
            return 4 * mix.own;
        default:
            return mix.linked / 3;
    }
}

double weight_of(Recipe::Reach reach, const Mix& mix) {
    return std::array{1.0, mix.near, mix.far, mix.related}[reach];
}

}  // namespace

Portfolio::Portfolio(Subject& subject, Editor& editor, Mover& mover)
    : subject_(subject), editor_(editor), mover_(mover), mixes_(subject.hints.size()) {
    const int layers = static_cast<int>(subject.layers.size());
    for (int layer = 0; layer < layers; ++layer) {
        const Hint::Kind kind = kind_of(layer);
        if (kind == Hint::fixed) continue;
        if (kind != Hint::assignment && kind != Hint::numbers) add_order_recipes(layer);
        if (kind == Hint::order && subject.layers[layer]->plain) continue;
        for (int column = 0; column < std::ssize(subject.layers[layer]->columns); ++column) {
            add_value_recipes(layer, column);
            for (int other = 0; other < layers; ++other) {
                add_linked_recipes(other, layer, column);
                add_paired_recipes(other, layer, column);
            }
        }
    }
    for (int kind = 0; kind < subject.own_move_kinds; ++kind)
        add({.kind = Recipe::own, .column = kind});
}

Hint::Kind Portfolio::kind_of(int layer) const {
    return subject_.hints[subject_.layers[layer]->component].kind;
}

void Portfolio::add(const Recipe& recipe, std::initializer_list<Recipe::Reach> reaches) {
    for (const Recipe::Reach reach : reaches) {
        arms_.push_back({recipe, subject_.layers[recipe.layer]->component});
        arms_.back().recipe.reach = reach;
    }
}

void Portfolio::add_order_recipes(int index) {
    const Layer& layer = *subject_.layers[index];
    if (kind_of(index) != Hint::subset)
        for (const Recipe::Kind kind :
             {Recipe::swap, Recipe::shift, Recipe::block, Recipe::reverse})
            add({.kind = kind, .layer = index}, {Recipe::near, Recipe::far, Recipe::related});
    if (!layer.resizable) return;
    if (layer.parent >= 0 && subject_.layers[layer.parent]->resizable)
        add({.kind = Recipe::split, .layer = index});
    if (kind_of(index) == Hint::order) return;
    add({.kind = Recipe::drop, .layer = index});
    for (const Recipe::Kind kind : {Recipe::add, Recipe::replace})
        if (!layer.columns.empty())
            add({.kind = kind, .layer = index}, {Recipe::far, Recipe::related});
}

void Portfolio::add_value_recipes(int layer, int column) {
    const auto recipe = [&](Recipe::Kind kind) {
        return Recipe{kind, Recipe::none, layer, column};
    };
    const Hint::Kind kind = kind_of(layer);
    for (const Recipe::Kind each : {Recipe::change, Recipe::guided, Recipe::chain, Recipe::regroup})
        add(recipe(each));
    for (const Recipe::Kind each : {Recipe::copy, Recipe::exchange, Recipe::give}) {
        if (each == Recipe::give && (kind == Hint::assignment || kind == Hint::subset)) continue;
        add(recipe(each), {Recipe::near, Recipe::far});
        if (subject_.layers[layer]->parent >= 0) add(recipe(each), {Recipe::related});
    }
    if (kind != Hint::assignment && kind != Hint::subset) add(recipe(Recipe::step));
}

void Portfolio::add_linked_recipes(int index, int partner, int column) {
    const Layer& layer = *subject_.layers[index];
    const Hint::Kind kind = kind_of(index);
    if (layer.component == subject_.layers[partner]->component || !layer.plain ||
        !layer.columns[0].whole ||
        (kind != Hint::unknown && kind != Hint::order && kind != Hint::subset))
        return;
    const auto recipe = [&](Recipe::Kind each) {
        return Recipe{each, Recipe::none, index, 0, partner, column};
    };
    for (const Recipe::Kind each : {Recipe::carry, Recipe::join, Recipe::trade})
        if (kind != Hint::subset) add(recipe(each), {Recipe::near, Recipe::far, Recipe::related});
    if (layer.resizable && kind != Hint::order)
        add(recipe(Recipe::enlist), {Recipe::far, Recipe::related});
}

void Portfolio::add_paired_recipes(int layer, int partner, int partner_column) {
    const Hint::Kind kind = kind_of(layer);
    if (kind == Hint::fixed || (kind == Hint::order && subject_.layers[layer]->plain) ||
        editor_.total(layer) != editor_.total(partner))
        return;
    for (int column = 0; column < std::ssize(subject_.layers[layer]->columns); ++column) {
        const auto recipe = [&](Recipe::Kind each) {
            return Recipe{each, Recipe::none, layer, column, partner, partner_column};
        };
        if (layer == partner && column == partner_column) continue;
        if (kind != Hint::assignment && kind != Hint::subset)
            add(recipe(Recipe::give_both), {Recipe::near, Recipe::far});
        if (std::pair(layer, column) > std::pair(partner, partner_column)) continue;
        add(recipe(Recipe::change_both));
        add(recipe(Recipe::exchange_both), {Recipe::near, Recipe::far});
    }
}

void Portfolio::prefer(int component, const Mix& mix) {
    check_range("the component", component, 0, std::ssize(mixes_) - 1);
    mixes_[component] = mix;
    mixes_[component].guidance = std::clamp(mix.guidance, 1, 1000);
    limits_.clear();
}

double Portfolio::preference(const Arm& arm) {
    const Recipe& recipe = arm.recipe;
    const Mix& mix = mixes_[arm.component];
    double weight = mix.share * weight_of(recipe.kind, mix) * weight_of(recipe.reach, mix);
    if (!(weight > 0 && weight < 1e100)) return 0;
    const Layer& layer = *subject_.layers[recipe.layer];
    const int total = editor_.total(recipe.layer);
    const bool rearranges = recipe.kind <= Recipe::reverse ||
                            (recipe.kind >= Recipe::carry && recipe.kind <= Recipe::trade);
    const auto changeable = [&](int index, int column) {
        return mover_.domain(index, column).changeable();
    };
    // Numbers that can change one by one, and are all still there, belong to their places.
    if (rearranges && layer.plain && kind_of(recipe.layer) == Hint::unknown &&
        changeable(recipe.layer, 0) && mover_.domain(recipe.layer, 0).places() == total &&
        !mover_.neighbours(recipe.layer))
        weight *= 0.03;
    // On an order, these only repeat a swap.
    if (recipe.kind == Recipe::exchange && layer.plain && !changeable(recipe.layer, 0))
        weight *= 0.1;
    return weight * std::sqrt(recipe.kind == Recipe::own ? subject_.instance_size : total + 1.0);
}

void Portfolio::weigh() {
    double all_work = 1;
    double all_movement = 0;
    double all_tries = 1;
    for (const Arm& arm : arms_) {
        all_work += arm.work;
        all_movement += arm.movement;
        all_tries += arm.tries;
    }
    const bool fades = draws_ >= next_weighing_;
    if (fades) next_weighing_ = draws_ + std::min<std::int64_t>(64 + draws_ / 32, 20'000);
    limits_.clear();
    double sum = 0;
    for (Arm& arm : arms_) {
        // An arm that has had no effect is tried ever more rarely, but never given up.
        const double alive = std::min(1.0, 30 * (arm.effective + 0.1) / (arm.tries + 1));
        double weight = preference(arm) * std::max(alive * alive * alive, 1e-3);
        if (all_movement > 0) {
            const double doubt = 10 * all_work / all_tries;
            const double yield =
                (arm.movement * all_work / all_movement + doubt) / (arm.work + doubt);
            weight *= portable_pow(std::max(yield, 1e-3), std::clamp(strength_, 0.0, 2.0));
        }
        limits_.push_back(sum += weight);
        if (!fades) continue;
        arm.work *= 0.9;
        arm.movement *= 0.9;
        arm.tries *= 0.99;
        arm.effective *= 0.99;
    }
    charge(50 * std::ssize(arms_));
}

Arm* Portfolio::draw(Rng& rng) {
    if (++draws_ >= next_weighing_ || limits_.empty()) weigh();
    if (limits_.empty() || limits_.back() <= 0) return nullptr;
    const auto found = std::ranges::upper_bound(limits_, rng.uniform() * limits_.back());
    return found == limits_.end() ? nullptr : &arms_[found - limits_.begin()];
}

Arm* Portfolio::find(const Recipe& recipe) {
    charge(std::ssize(arms_));
    const auto found = std::ranges::find(arms_, recipe, &Arm::recipe);
    return found == arms_.end() ? nullptr : &*found;
}

void Portfolio::distrust_all() {
    for (Arm& arm : arms_) arm.failed_a_check = true;
}

}  // namespace coevo::general
