#include "core/tuning/beliefs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/portable_math.hpp"
#include "core/method/bandits.hpp"

namespace coevo {
namespace {

/// A constant's first steps, in spreads. They shrink with the root of the steps taken.
constexpr double constant_rate = 0.6;
constexpr double steps_to_settle = 25;
/// A logit's steps, half of them for its rule and half for its site. They do not shrink, so that a
/// logit is a sum of evidence.
constexpr double choice_rate = 0.5;
/// The share of draws that ignore the evidence, so that no alternative is lost for good.
constexpr double exploration = 0.06;
/// A written constant is changed only by more than this many spreads.
constexpr double least_change = 0.25;

void normalise(std::vector<double>& weights) {
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (double& weight : weights) weight /= total;
}

double shift_of(const Beliefs& beliefs, const std::string& key, std::size_t at,
                std::vector<double> Belief::* which) {
    const auto found = beliefs.find(key);
    return found != beliefs.end() && at < (found->second.*which).size() ? (found->second.*which)[at]
                                                                        : 0;
}

std::vector<double> chances(const Beliefs& beliefs, const Choice& choice,
                            std::vector<double> Belief::* which) {
    std::vector<double> weights = choice.weights;
    for (std::size_t at = 0; at < weights.size(); ++at)
        weights[at] *= portable_exp(shift_of(beliefs, choice.rule, at, which) +
                                    shift_of(beliefs, choice.site, at, which));
    normalise(weights);
    return weights;
}

int draw(const std::vector<double>& weights, Random& random) {
    double left = random.uniform() * std::accumulate(weights.begin(), weights.end(), 0.0);
    int chosen = 0;
    for (int at = 0; at < std::ssize(weights) && left >= 0; ++at) {
        if (weights[at] > 0) chosen = at;
        left -= weights[at];
    }
    return chosen;
}

int draw_or_repeat(const Choice& choice, const std::vector<double>& weights, Random& random,
                   std::span<const int> given, std::vector<int>& compiled) {
    if (!choice.compiled) return draw(weights, random);
    const std::size_t at = compiled.size();
    return compiled.emplace_back(at < given.size() ? given[at] : draw(weights, random));
}

double first_position(const Constant& constant) {
    return constant.written ? constant.position_of(*constant.written) : 0.5;
}

}  // namespace

int RandomChooser::choose(const Choice& choice) {
    std::vector<double> expected = chances(beliefs_, choice, &Belief::shift);
    const std::vector<double> first = chances({}, choice, &Belief::shift);
    for (std::size_t at = 0; at < expected.size(); ++at)
        expected[at] += exploration * (first[at] - expected[at]);
    const int chosen = draw_or_repeat(choice, expected, random_, given_, compiled_);
    // The gradient of a softmax's log-likelihood: 1 for what was chosen, less each chance.
    std::vector<double> direction;
    for (int at = 0; at < std::ssize(expected); ++at)
        direction.push_back(choice_rate / 2 * ((at == chosen ? 1 : 0) - expected[at]));
    constexpr double limit = 20;
    deviations_.push_back({choice.rule, direction, -limit, limit});
    deviations_.push_back({choice.site, direction, -limit, limit});
    return chosen;
}

double RandomChooser::choose(const Constant& constant) {
    const auto [known, is_new] = constants_.try_emplace(constant.site);
    if (!is_new) return known->second;
    const auto belief = beliefs_.find(constant.site);
    const double steps = belief == beliefs_.end() ? 0 : static_cast<double>(belief->second.steps);
    const double first = first_position(constant);
    const double offset = constant.spread * random_.normal();
    const double rate = constant_rate / std::sqrt(1 + steps / steps_to_settle);
    deviations_.push_back({constant.site, {rate * offset}, -first, 1 - first});
    const double shift = shift_of(beliefs_, constant.site, 0, &Belief::shift);
    return known->second = constant.value_at(first + shift + offset);
}

int BlindChooser::choose(const Choice& choice) {
    return draw_or_repeat(choice, choice.weights, random_, given_, compiled_);
}

double BlindChooser::choose(const Constant& constant) {
    if (!constant.whole) return constant.value_at(random_.uniform());
    return constant.low + std::floor(random_.uniform() * (constant.high - constant.low + 1));
}

int BestChooser::choose(const Choice& choice) {
    const std::vector<double> believed = chances(beliefs_, choice, &Belief::average);
    // Always taking a recursive alternative that is drawn a third of the time would nest it far
    // more deeply than any draw did.
    std::vector<double> open = believed;
    for (const int at : choice.enclosing)
        if (open[at] < 0.5) open[at] *= 1e-6;
    const auto best = std::ranges::max_element(open) - open.begin();
    const double first = chances({}, choice, &Belief::average)[best];
    findings_.try_emplace(choice.site, believed[best] - first,
                          fmt::format("{}: {}, in {:.0f}% of draws (at first {:.0f}%)", choice.site,
                                      choice.labels[best], 100 * believed[best], 100 * first));
    return static_cast<int>(best);
}

double BestChooser::choose(const Constant& constant) {
    const double shift = shift_of(beliefs_, constant.site, 0, &Belief::average);
    if (constant.written && std::abs(shift) < least_change * constant.spread)
        return *constant.written;
    const double first = constant.written.value_or(constant.value_at(0.5));
    const double value = constant.value_at(first_position(constant) + shift);
    if (value != first)
        findings_.try_emplace(constant.site, std::abs(shift) / constant.spread / 4,
                              fmt::format("{}: {} to {}", constant.site, first, value));
    return value;
}

std::vector<std::string> BestChooser::findings() const {
    std::multimap<double, std::string, std::greater<>> by_weight;
    for (const auto& [site, finding] : findings_)
        if (finding.first > 0.05) by_weight.insert(finding);
    std::vector<std::string> lines;
    for (auto& [weight, line] : by_weight) lines.push_back(std::move(line));
    return lines;
}

std::vector<double> standardise(const std::vector<std::optional<double>>& rewards) {
    std::vector<double> sorted;
    for (const std::optional<double>& reward : rewards)
        if (reward) sorted.push_back(*reward);
    std::vector<double> weights(rewards.size());
    if (sorted.empty()) return weights;
    std::ranges::sort(sorted);
    const double median = (sorted[(sorted.size() - 1) / 2] + sorted[sorted.size() / 2]) / 2;
    const double range = sorted.back() - sorted.front();
    const double worse_than_all = sorted.front() - (range > 0 ? range : 1);
    for (std::size_t at = 0; at < rewards.size(); ++at) {
        const double difference = rewards[at].value_or(worse_than_all) - median;
        // Rounding in the objective is no evidence.
        if (std::abs(difference) > 1e-12) weights[at] = signed_root(difference);
    }
    const auto count = static_cast<double>(weights.size());
    const double mean = std::accumulate(weights.begin(), weights.end(), 0.0) / count;
    double squares = 0;
    for (const double weight : weights) squares += (weight - mean) * (weight - mean);
    for (double& weight : weights)
        weight = squares > 0 ? (weight - mean) / std::sqrt(squares / count) : 0;
    return weights;
}

void learn(Beliefs& beliefs, const std::vector<std::vector<Deviation>>& draws,
           const std::vector<double>& weights) {
    if (std::ranges::all_of(weights, [](double weight) { return weight == 0; })) return;
    std::map<std::string, const Deviation*> touched;
    for (std::size_t draw = 0; draw < draws.size(); ++draw)
        for (const Deviation& deviation : draws[draw]) {
            std::vector<double>& shift = beliefs[deviation.key].shift;
            shift.resize(deviation.direction.size());
            for (std::size_t at = 0; at < shift.size(); ++at)
                shift[at] +=
                    weights[draw] * deviation.direction[at] / static_cast<double>(draws.size());
            touched[deviation.key] = &deviation;
        }
    for (const auto& [key, deviation] : touched) {
        Belief& belief = beliefs[key];
        belief.average.resize(belief.shift.size());
        // Polynomial-decay averaging (Shamir and Zhang, ICML 2013): about the last fifth counts.
        constexpr double decay = 5;
        const double share = (decay + 1) / (decay + static_cast<double>(++belief.steps));
        for (std::size_t at = 0; at < belief.shift.size(); ++at) {
            belief.shift[at] = std::clamp(belief.shift[at], deviation->lowest, deviation->highest);
            belief.average[at] += share * (belief.shift[at] - belief.average[at]);
        }
    }
}

}  // namespace coevo
