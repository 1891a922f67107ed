#include <algorithm>
#include <utility>

#include "env/user/search/stepper.hpp"

namespace coevo::general {
namespace {

constexpr int best_copy = 0;
/// A recipe that finds no feasible move in so many tries is given up for the moment.
constexpr int patience = 20;

class GeneralWalk final : public HostedWalk {
public:
    explicit GeneralWalk(Subject& subject)
        : subject_(subject),
          editor_(subject, best_copy + 1),
          mover_(subject, editor_),
          portfolio_(subject, editor_, mover_),
          stepper_(subject, editor_, mover_, portfolio_),
          best_cost_(stepper_.cost()) {
        subject.save(best_copy);
        stepper_.survey();
    }

    void prefer(int component, const Mix& mix) override { portfolio_.prefer(component, mix); }
    void adapt(double strength) override { portfolio_.adapt(strength); }

    double propose() override {
        begin();
        Arm* arm = portfolio_.draw(subject_.rng());
        open_ = arm ? Open::move : Open::nothing;
        return arm ? stepper_.attempt(*arm) : infeasible;
    }

    double kick(int moves, int tries) override {
        begin_series();
        for (; moves > 0 && !share_spent(); --moves) {
            // Moves are not stored, so the best is known by its loss: the first third sets the bar.
            double bar = infeasible;
            int seen = 0;
            for (int left = patience * std::max(1, tries); left > 0; --left) {
                Arm* arm = portfolio_.draw(subject_.rng());
                if (!arm) break;
                const double loss = stepper_.attempt(*arm);
                const bool counts = loss != infeasible && loss != 0;
                seen += counts ? 1 : 0;
                const bool take = counts && seen > tries / 3 && (loss <= bar || seen >= tries);
                if (counts) bar = std::min(bar, loss);
                stepper_.settle(take);
                if (take) break;
            }
        }
        return end_series();
    }

    double rebuild(Ruin ruin, int size, int tries) override {
        begin_series();
        for (int left = 5 * patience; left > 0; --left) {
            Arm* arm = portfolio_.draw(subject_.rng());
            if (!arm || editor_.total(arm->recipe.layer) == 0) continue;
            const Recipe::Kind kind = arm->recipe.kind;
            if (kind != Recipe::shift && kind != Recipe::drop && kind != Recipe::change &&
                kind != Recipe::guided)
                continue;
            choose_victims(arm->recipe, ruin, size);
            take_apart_and_mend(*arm, tries);
            break;
        }
        return end_series();
    }

    void keep() override {
        if (open_ == Open::move) stepper_.settle(true);
        open_ = Open::nothing;
        editor_.commit();
        if (stepper_.cost() < best_cost_) save_best();
    }

    void undo() override {
        if (open_ == Open::move) stepper_.settle(false);
        if (open_ == Open::series) {
            editor_.roll_back(0);
            editor_.next_version();
            stepper_.take_back_to(cost_before_);
        }
        open_ = Open::nothing;
    }

    void return_to_best() override {
        undo();
        subject_.load(best_copy);
        stand_on_new_solution();
    }

    void restart() override {
        undo();
        subject_.load_start();
        if (!subject_.feasible()) subject_.load(best_copy);
        stand_on_new_solution();
    }

    void offer_given(double objective) override {
        if ((subject_.maximise ? -objective : objective) >= best_cost_) return;
        undo();
        subject_.load_given();
        stand_on_new_solution();
        subject_.save(best_copy);
        best_cost_ = stepper_.cost();
    }

    void suggest_best() override {
        if (std::exchange(unsuggested_, false)) subject_.suggest(best_copy);
    }

    double cost() const override { return stepper_.cost(); }
    double best_cost() const override { return best_cost_; }

    int size() override {
        int elements = 0;
        for (int layer = 0; layer < std::ssize(subject_.layers); ++layer)
            elements += editor_.total(layer);
        return std::max(1, elements);
    }

    double temperature(double accepted) const override {
        return stepper_.losses().temperature(accepted);
    }

    double typical_loss(double share) const override { return stepper_.losses().quantile(share); }

private:
    enum class Open { nothing, move, series };

    /// An element, by its name if it has one, since it may move.
    struct Victim {
        Spot spot;
        int name = -1;
    };

    void begin() {
        undo();
        // An unchecked move may have led astray, and then nothing is feasible any more.
        if (++proposals_ % 256 == 0 && !stepper_.verify()) return_to_best();
    }

    void begin_series() {
        begin();
        open_ = Open::series;
        cost_before_ = stepper_.cost();
    }

    double end_series() {
        mover_.focus_on(std::nullopt);
        return editor_.mark() == 0 ? infeasible : stepper_.cost() - cost_before_;
    }

    void stand_on_new_solution() {
        editor_.replaced();
        stepper_.stand_on_checked();
    }

    void save_best() {
        if (!stepper_.verify()) return return_to_best();
        stepper_.correct_cost();
        if (stepper_.cost() >= best_cost_) return;
        subject_.save(best_copy);
        best_cost_ = stepper_.cost();
        unsuggested_ = true;
    }

    void choose_victims(const Recipe& recipe, Ruin ruin, int size) {
        const int layer = recipe.layer;
        const int total = editor_.total(layer);
        const bool moves = recipe.kind == Recipe::shift || recipe.kind == Recipe::drop;
        Neighbours* named = moves ? mover_.neighbours(layer) : nullptr;
        Rng& rng = subject_.rng();
        const int first = rng.below(total);
        victims_.clear();
        const auto take = [&](Spot spot) {
            if (std::ranges::count(victims_, spot, &Victim::spot) == 0)
                victims_.push_back({spot, named ? named->name_at(spot) : -1});
            charge(10 + std::ssize(victims_));
        };
        size = std::clamp(size, 1, total);
        if (ruin == Ruin::alike && named) {
            take(editor_.spot(layer, first));
            for (int left = 4 * size; left > 0 && std::ssize(victims_) < size; --left) {
                const int name = victims_[rng.below(static_cast<int>(victims_.size()))].name;
                if (const std::optional<Spot> spot = named->find(named->draw(name, rng)))
                    take(*spot);
            }
        } else if (ruin == Ruin::alike && !subject_.layers[layer]->columns.empty()) {
            // All of a value, if they are not too many: half a facility saves nothing.
            const std::vector<double>& values = editor_.read(layer, recipe.column);
            for (int at = 0; at < total && std::ssize(victims_) < 4 * size; ++at)
                if (values[(first + at) % total] == values[first])
                    take(editor_.spot(layer, (first + at) % total));
        } else {
            for (int at = 0; at < size; ++at)
                take(editor_.spot(
                    layer, ruin == Ruin::scattered ? rng.below(total) : (first + at) % total));
        }
        for (int at = static_cast<int>(victims_.size()) - 1; at > 0; --at)
            std::swap(victims_[at], victims_[rng.below(at + 1)]);
    }

    /// Whether the move was kept.
    bool move_victim(Arm& arm, Victim& victim, double limit) {
        if (victim.name >= 0)
            if (const auto spot = mover_.neighbours(arm.recipe.layer)
                                      ? mover_.neighbours(arm.recipe.layer)->find(victim.name)
                                      : std::nullopt)
                victim.spot = *spot;
        mover_.focus_on(victim.spot);
        const bool kept = stepper_.attempt(arm) < limit;
        stepper_.settle(kept);
        if (kept && arm.recipe.kind == Recipe::shift) victim.spot = mover_.landing();
        return kept;
    }

    /// A partial solution has no score, so the victims are put anywhere in place of being removed.
    void take_apart_and_mend(Arm& arm, int tries) {
        Recipe recipe = arm.recipe;
        if (recipe.kind == Recipe::shift) recipe.reach = Recipe::far;
        Arm* breaker = portfolio_.find(recipe);
        for (Victim& victim : victims_)
            for (int left = patience; left > 0 && !move_victim(*breaker, victim, infeasible);)
                --left;

        if (recipe.kind == Recipe::drop) recipe = {Recipe::add, Recipe::far, recipe.layer};
        Arm* mender = portfolio_.find(recipe);
        if (recipe.reach == Recipe::far)
            recipe.reach = mover_.neighbours(recipe.layer) ? Recipe::related : Recipe::near;
        Arm* other = portfolio_.find(recipe);
        for (Victim& victim : victims_)
            for (int done = 0; mender && done < tries && !share_spent(); ++done)
                move_victim(other && done % 3 > 0 ? *other : *mender, victim, 0);
    }

    Subject& subject_;
    Editor editor_;
    Mover mover_;
    Portfolio portfolio_;
    Stepper stepper_;
    double best_cost_;
    bool unsuggested_ = false;
    Open open_ = Open::nothing;
    double cost_before_ = 0;
    std::int64_t proposals_ = 0;
    std::vector<Victim> victims_;
};

}  // namespace

std::unique_ptr<HostedWalk> make_walk(Subject& subject) {
    return std::make_unique<GeneralWalk>(subject);
}

}  // namespace coevo::general
