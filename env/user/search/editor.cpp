#include "env/user/search/editor.hpp"

#include <algorithm>
#include <utility>

namespace coevo::general {

Editor::Editor(Subject& subject, int first_copy)
    : subject_(subject), first_copy_(first_copy), states_(subject.layers.size()) {
    for (int index = 0; index < std::ssize(states_); ++index)
        for (int up = subject.layers[index]->parent; up >= 0; up = subject.layers[up]->parent)
            states_[up].below.push_back(index);
}

void Editor::gather(int index) {
    Layer& found = *subject_.layers[index];
    if (found.parent >= 0) layer(found.parent);
    found.gather();
    states_[index].gathered = true;
    states_[index].measured = false;
}

void Editor::measure(int index) {
    Layer& found = layer(index);
    State& state = states_[index];
    state.starts.assign(1, 0);
    for (int list = 0; list < std::ssize(found.owners); ++list)
        state.starts.push_back(state.starts.back() + found.length(list));
    charge(2 * std::ssize(state.starts));
    state.measured = true;
}

const std::vector<double>& Editor::read(int index, int column) {
    layer(index).read(column, column_);
    charge(std::ssize(column_));
    return column_;
}

Editor::Step Editor::perform(Step step) {
    charge(5);
    if (step.kind == Step::load) {
        subject_.load(first_copy_ + --copies_);
        forget_lists();
        return step;
    }
    Layer& target = layer(step.layer);
    switch (step.kind) {
        case Step::set: {
            const double before = target.get(step.one, step.detail);
            target.set(step.one, step.detail, step.value);
            step.value = before;
            return step;
        }
        case Step::swap:
            target.swap(step.one, step.other);
            break;
        case Step::reverse:
            target.reverse(step.one, step.count);
            break;
        case Step::rotate:
            target.rotate(step.one, step.detail, step.count);
            step.detail = step.count - step.detail;
            break;
        default:
            target.transfer(step.one, step.count, step.other);
            std::swap(step.one, step.other);
            states_[step.layer].measured = false;
    }
    for (const int inner : states_[step.layer].below) states_[inner].gathered = false;
    return step;
}

Spot Editor::end_of_spares(int index) {
    states_[index].has_spares = true;
    return {spare, length(index, spare)};
}

void Editor::shift(const Edit& edit) {
    const Spot from{edit.list, edit.at};
    const Spot to{edit.other_list, edit.other_at};
    const int count = edit.count;
    if (edit.reversed && count > 1) record({Step::reverse, edit.layer, from, {}, count});
    if (from.list != to.list)
        record({Step::transfer, edit.layer, from, to, count});
    else if (to.at < from.at)
        record({Step::rotate, edit.layer, to, {}, from.at + count - to.at, from.at - to.at});
    else
        record({Step::rotate, edit.layer, from, {}, to.at - from.at, count});
}

void Editor::apply(const Edit& edit) {
    const int index = edit.layer;
    const Spot one{edit.list, edit.at};
    const Spot other{edit.other_list, edit.other_at};
    switch (edit.kind) {
        case Move::change:
            return record({Step::set, index, one, {}, 1, edit.column, edit.value});
        case Move::swap:
            return record({Step::swap, index, one, other});
        case Move::shift:
            return shift(edit);
        case Move::reverse:
            return record({Step::reverse, index, one, {}, edit.count});
        case Move::erase:
            return record({Step::transfer, index, one, end_of_spares(index), 1});
        case Move::tails: {
            const int own = length(index, one.list) - one.at;
            const int theirs = length(index, other.list) - other.at;
            record({Step::transfer, index, one, {other.list, other.at + theirs}, own});
            return record({Step::transfer, index, other, one, theirs});
        }
        case Move::insert: {
            const Spot made = end_of_spares(index);
            layer(index).resize_spare(made.at + 1);
            if (layer(index).plain) layer(index).set(made, 0, edit.value);
            return record({Step::transfer, index, made, one, 1});
        }
    }
}

void Editor::hand_over() {
    subject_.save(first_copy_ + copies_++);
    journal_.push_back({Step::load});
    forget_lists();
}

void Editor::forget_lists() {
    for (State& state : states_) state.gathered = false;
}

void Editor::replaced() {
    commit();
    forget_lists();
    next_version();
}

void Editor::roll_back(int mark) {
    for (; this->mark() > mark; journal_.pop_back()) perform(journal_.back());
    if (mark == 0) commit();
}

void Editor::commit() {
    journal_.clear();
    copies_ = 0;
    for (std::size_t index = 0; index < states_.size(); ++index)
        if (std::exchange(states_[index].has_spares, false))
            subject_.layers[index]->resize_spare(0);
}

}  // namespace coevo::general
