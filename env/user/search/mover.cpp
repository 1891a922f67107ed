#include "env/user/search/mover.hpp"

#include <algorithm>
#include <bit>

namespace coevo::general {

int Odds::draw(const std::array<double, 3>& weights, Rng& rng) const {
    std::array<double, 3> chances{};
    for (std::size_t way = 0; way < chances.size(); ++way)
        chances[way] = weights[way] * (feasible[way] / tries[way] + 1e-3);
    const double drawn = rng.uniform() * (chances[0] + chances[1] + chances[2]);
    return drawn < chances[0] ? 0 : drawn < chances[0] + chances[1] || weights[2] == 0 ? 1 : 2;
}

Mover::Mover(Subject& subject, Editor& editor)
    : subject_(subject),
      editor_(editor),
      rng_(subject.rng()),
      domains_(subject.layers.size()),
      neighbours_(subject.layers.size()),
      closing_(subject.layers.size()),
      opening_(subject.layers.size()) {
    for (int index = 0; index < std::ssize(subject.layers); ++index) {
        const Layer& layer = editor.layer(index);
        for (int column = 0; column < std::ssize(layer.columns); ++column)
            domains_[index].emplace_back(layer.columns[column], subject.hints[layer.component],
                                         editor.read(index, column), editor.total(index),
                                         subject.instance_size);
        if (!layer.columns.empty() && layer.columns[0].whole)
            neighbours_[index].emplace(editor, index);
    }
}

Neighbours* Mover::neighbours(int layer) {
    std::optional<Neighbours>& known = neighbours_[layer];
    return known && known->distinct() ? &*known : nullptr;
}

int Mover::place_of(int layer, int column, Spot spot) {
    const Domain& known = domain(layer, column);
    if (!known.has_table() || known.places() != editor_.total(layer)) return -1;
    // In a list of (job, machine), what a machine means goes with the job.
    if (const Domain& first = domain(layer, 0); column > 0 && !first.changeable())
        if (Neighbours* named = neighbours(layer))
            return named->name_at(spot) - static_cast<int>(std::clamp(first.low(), 0.0, 1.0));
    return editor_.number(layer, spot);
}

bool Mover::make(const Recipe& recipe, const Mix& mix, Draft& draft) {
    draft = {};
    draft_ = &draft;
    with_others_ = recipe.kind >= Recipe::carry || recipe.kind == Recipe::give ||
                   recipe.kind == Recipe::exchange || recipe.kind == Recipe::chain;
    charge(40);
    if (recipe.kind < Recipe::change) return reorder(recipe);
    if (recipe.kind < Recipe::carry) return revalue(recipe, mix.guidance);
    if (recipe.kind < Recipe::own) return link(recipe, mix.guidance);
    editor_.hand_over();
    return subject_.make_own_move(recipe.column);
}

void Mover::learn(const Draft& draft, double loss, double unit) {
    const bool feasible = loss != infeasible;
    if (draft.alone)
        draft.domain->learn(draft.place, draft.value,
                            !feasible   ? -1
                            : loss <= 0 ? 1
                                        : unit / (unit + loss / 3));
    if (draft.neighbours && feasible) draft.neighbours->learn(draft.names[0], draft.names[1], loss);
    if (draft.neighbours && !feasible)
        draft.neighbours->doubt(draft.names[0], draft.names[1], unit);
    if (draft.odds) {
        draft.odds->tries[draft.way] += 1;
        draft.odds->feasible[draft.way] += feasible ? 1 : 0;
    }
}

Edit Mover::edit(Move::Kind kind, int layer, Spot spot, Spot other) const {
    return {{kind, subject_.layers[layer]->component, spot.list, spot.at, other.list, other.at},
            layer};
}

void Mover::flush() {
    if (draft_->last) editor_.apply(*draft_->last);
    draft_->last.reset();
}

void Mover::push(const Edit& edit) {
    flush();
    draft_->last = edit;
}

int Mover::distance(int most) {
    if (most < 2) return 1;
    const int least =
        1 << rng_.below(static_cast<int>(std::bit_width(static_cast<unsigned>(most))));
    return least + rng_.below(std::min(least, most - least + 1));
}

std::optional<Spot> Mover::pick(int layer) {
    if (editor_.total(layer) == 0) return std::nullopt;
    if (focus_ && focus_->list < editor_.lists(layer) &&
        focus_->at < editor_.length(layer, focus_->list))
        return focus_;
    return any_spot(layer);
}

std::optional<Spot> Mover::spot_near(int layer, Spot spot) {
    const int after = editor_.length(layer, spot.list) - 1 - spot.at;
    if (spot.at + after == 0) return std::nullopt;
    const bool back = after == 0 || (spot.at > 0 && coin());
    return Spot{spot.list, back ? spot.at - distance(spot.at) : spot.at + distance(after)};
}

}  // namespace coevo::general
