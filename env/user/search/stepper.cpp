#include "env/user/search/stepper.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>
#include <utility>

namespace coevo::general {
namespace {

constexpr int checks_before_trust = 200;
constexpr int check_period = 32;
/// Of each kind, so many fast tests are compared with the scorer, and then one in a period.
constexpr int first_comparisons = 300;
constexpr int comparison_period = 2048;

}  // namespace

Stepper::Stepper(Subject& subject, Editor& editor, Mover& mover, Portfolio& portfolio)
    : subject_(subject), editor_(editor), mover_(mover), portfolio_(portfolio) {
    cost_ = score();
    // A Move names a list by its component alone.
    for (const std::unique_ptr<Layer>& layer : subject.layers) {
        const auto alike = [&](const std::unique_ptr<Layer>& other) {
            return other->plain && other->component == layer->component;
        };
        testable_.push_back(subject.tests_moves && layer->plain &&
                            std::ranges::count_if(subject.layers, alike) == 1);
    }
}

double Stepper::score() {
    const double objective = subject_.objective();
    return !std::isfinite(objective) ? infeasible : subject_.maximise ? -objective : objective;
}

void Stepper::stand_on_checked() {
    verified_ = true;
    correct_cost();
}

void Stepper::take_back_to(double cost) {
    cost_ = cost;
    verified_ = !subject_.skips_checks;
}

bool Stepper::verify() {
    if (std::exchange(verified_, true) || subject_.feasible()) return true;
    portfolio_.distrust_all();
    return false;
}

void Stepper::push_limit(int layer, int column, Spot spot, double direction) {
    Domain& domain = mover_.domain(layer, column);
    const int component = subject_.layers[layer]->component;
    const auto feasible = [&](double value) {
        if (!domain.holds(value)) return false;
        editor_.apply({{.component = component, .list = spot.list, .at = spot.at, .value = value},
                       layer,
                       column});
        if (subject_.completes[component]) editor_.hand_over();
        const bool result = subject_.complete(component) && subject_.feasible();
        editor_.roll_back(0);
        return result;
    };
    double limit = direction > 0 ? domain.high() : domain.low();
    const double first_step = domain.whole() ? 1 : std::max(std::abs(limit), 1.0);
    const double least_step = domain.whole() ? 1 : first_step / 4096;
    bool growing = true;
    if (!feasible(limit + direction * least_step)) return;
    for (double step = first_step; step >= least_step; step *= growing ? 2 : 0.5) {
        if (step > 1e6 * first_step) return;  // There is no limit, so the range is what is in use.
        if (feasible(limit + direction * step))
            limit += direction * step;
        else
            growing = false;
    }
    const double round = std::round(limit);
    domain.widen(std::abs(round - limit) <= least_step && feasible(round) ? round : limit);
}

void Stepper::survey() {
    for (int layer = 0; layer < std::ssize(subject_.layers); ++layer) {
        const Hint::Kind kind = subject_.hints[subject_.layers[layer]->component].kind;
        if (kind == Hint::fixed || editor_.total(layer) == 0) continue;
        for (int column = 0; column < std::ssize(subject_.layers[layer]->columns); ++column)
            for (int sample = 0; sample < 8 && !share_spent(); ++sample) {
                const Spot spot = editor_.spot(layer, subject_.rng().below(editor_.total(layer)));
                if (mover_.domain(layer, column).holds(editor_.get(layer, spot, column)))
                    push_limit(layer, column, spot, sample % 2 == 0 ? 1 : -1);
            }
    }
}

std::optional<double> Stepper::ask_fast_test() {
    if (!draft_.last || editor_.mark() != mark_ || !testable_[draft_.last->layer])
        return std::nullopt;
    const bool changed = std::exchange(tested_version_, editor_.version()) != editor_.version();
    const std::optional<double> change = subject_.test_move(*draft_.last, changed);
    if (!change) return std::nullopt;
    return !std::isfinite(*change) ? infeasible : subject_.maximise ? -*change : *change;
}

void Stepper::compare_with_fast_test(double claimed, double loss) {
    if (claimed == loss || std::abs(claimed - loss) <= 1e-7 * std::max(1.0, std::abs(cost_)))
        return;
    constexpr std::array kinds{"change", "swap", "shift", "reverse", "tails", "insert", "erase"};
    const Move& move = *draft_.last;
    std::ostringstream text;
    text.precision(12);
    const auto say = [&](double value) {
        if (value == infeasible)
            text << "infeasible";
        else
            text << (subject_.maximise ? -value : value);
    };
    text << "the problem's test_general_move gives ";
    say(claimed);
    text << " where check_solution and score_solution give ";
    say(loss);
    text << ", for the " << kinds.at(move.kind) << " {component " << move.component << ", list "
         << move.list << ", at " << move.at << ", other_list " << move.other_list << ", other_at "
         << move.other_at << ", count " << move.count << ", reversed " << move.reversed
         << ", value " << move.value << "}";
    coevo_misuse(text.str().c_str());
}

double Stepper::evaluate_in_full(Arm& arm) {
    if (draft_.last) editor_.apply(*draft_.last);
    if (arm.recipe.kind < Recipe::carry && subject_.completes[arm.component]) {
        editor_.hand_over();
        if (!subject_.complete(arm.component)) return infeasible;
    }
    checked_ = checked_ || !subject_.skips_checks || !draft_.routine || arm.failed_a_check ||
               arm.passed_checks < checks_before_trust || subject_.rng().below(check_period) == 0;
    if (checked_ && !subject_.feasible()) {
        arm.failed_a_check = arm.failed_a_check || draft_.routine;
        arm.meets_constraints = arm.failed_a_check && arm.passed_checks > 0;
        return infeasible;
    }
    arm.passed_checks += checked_ && draft_.routine ? 1 : 0;
    const double cost = score();
    if (cost == infeasible) arm.failed_a_check = true;
    return cost - cost_;
}

double Stepper::evaluate(Arm& arm) {
    ++coevo_meter.moves_tested;
    checked_ = false;
    const std::optional<double> claimed = ask_fast_test();
    if (claimed) {
        const std::int64_t count = fast_tests_[draft_.last->kind]++;
        checked_ = count < first_comparisons || count % comparison_period == 0;
        // The move itself waits until it is kept.
        if (!checked_) return *claimed;
    }
    const double loss = evaluate_in_full(arm);
    if (claimed && verified_) compare_with_fast_test(*claimed, loss);
    draft_.last.reset();
    return loss;
}

double Stepper::attempt(Arm& arm) {
    const std::int64_t used = coevo_meter.used;
    arm_ = &arm;
    mark_ = editor_.mark();
    loss_ = infeasible;
    if (mover_.make(arm.recipe, portfolio_.mix(arm.component), draft_)) {
        loss_ = evaluate(arm);
        // Rounding in the objective is no loss.
        if (std::abs(loss_) < 1e-13 * std::abs(cost_)) loss_ = 0;
        Mover::learn(draft_, loss_, losses_.unit());
        // Steps shrink until they are accepted, so a temperature that followed them would too.
        const bool shrinks = draft_.stepped && !draft_.domain->whole();
        if (loss_ > 0 && loss_ != infeasible && (!shrinks || losses_.unit() == 0))
            losses_.add(loss_);
    } else {
        draft_ = {};
    }
    arm.tries += 1;
    // A move that gains nothing may still make room under a constraint.
    arm.effective += loss_ != infeasible && (loss_ != 0 || arm.meets_constraints) ? 1 : 0;
    arm.work += static_cast<double>(coevo_meter.used - used);
    return loss_;
}

void Stepper::settle(bool keep) {
    keep = keep && loss_ != infeasible;
    if (draft_.stepped) draft_.domain->learn_step(keep);
    if (!keep) return editor_.roll_back(mark_);
    if (draft_.last) {
        editor_.apply(*draft_.last);
        if (subject_.completes[arm_->component]) {
            editor_.hand_over();
            subject_.complete(arm_->component);
        }
    } else {
        verified_ = checked_;
    }
    if (draft_.domain) draft_.domain->widen(draft_.value);
    arm_->movement += std::min(std::abs(loss_), losses_.unit());
    cost_ += loss_;
    editor_.next_version();
}

}  // namespace coevo::general
