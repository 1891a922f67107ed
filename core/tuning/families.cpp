#include "core/tuning/families.hpp"

#include <fmt/core.h>

#include "base/cpp_tokens.hpp"
#include "base/digest.hpp"
#include "core/tuning/beliefs.hpp"
#include "core/tuning/literals.hpp"

namespace coevo {
namespace {

Code first_guess(const Family& family) {
    const Beliefs none;
    BestChooser chooser(none);
    return family.make(chooser).code;
}

const std::string& as_written(const OperatorRecord& record) {
    return record.written.empty() ? record.source : record.written;
}

}  // namespace

std::string fingerprint_of(std::string_view source) {
    return digest(code_shape(source));
}

void Families::prepare() {
    for (int component = 0; component < std::ssize(grammars_); ++component)
        if (!grammars_[component].empty())
            compiles(component, first_guess(*grammars_[component].front()));
}

FamilyPtr Families::first_that_compiles(int component, const FamilyForms& forms) {
    for (const FamilyPtr& form : forms)
        if (compiles(component, first_guess(*form)).get()) return form;
    return nullptr;
}

NamedFamily Families::grammar(int component) {
    const std::string name = fmt::format("grammar {}", component);
    if (component >= std::ssize(grammars_)) return {name};
    std::unique_lock lock(mutex_);
    if (chosen_grammars_.contains(component)) return {name, chosen_grammars_[component]};
    lock.unlock();
    const FamilyPtr family = first_that_compiles(component, grammars_[component]);
    lock.lock();
    return {name, chosen_grammars_[component] = family};
}

std::string Families::name_of(const OperatorRecord& record) {
    const NamedFamily derived = grammar(record.component);
    if (derived.family && derived.family->open(record.source)) return derived.name;
    return fmt::format("{} {}", digest(as_written(record)).substr(0, 16), record.component);
}

NamedFamily Families::of(const OperatorRecord& record) {
    const int component = record.component;
    const std::string name = name_of(record);
    if (NamedFamily derived = grammar(component); derived.name == name) return derived;
    return {name, first_that_compiles(component, literal_family(as_written(record), component))};
}

Code Families::code_of(int component, const std::string& source) {
    const FamilyPtr family = grammar(component).family;
    std::optional<Code> shared = family ? family->open(source) : std::nullopt;
    return shared && compiles(component, *shared).get() ? std::move(*shared) : Code{source};
}

Verdict Families::validate_now(int component, const Code& code, Origin origin) {
    Verdict verdict =
        evaluator_.validate({component, code.source, origin, code.values, pool_.stop()});
    if (const auto* rejection = std::get_if<Rejection>(&verdict);
        rejection && !rejection->repeatable)
        repeatable_ = false;
    return verdict;
}

Verdict Families::validate(int component, const Code& code, Origin origin) {
    return pool_.submit([=, this] { return validate_now(component, code, origin); }).get();
}

Verdict Families::validate(int component, const std::string& source, Origin origin) {
    const Code code = code_of(component, source);
    // A shared source is larger than any writer's, and has compiled already.
    return validate(component, code, code.values.empty() ? origin : Origin::stored);
}

std::vector<Verdict> Families::validate_all(const std::vector<std::pair<int, std::string>>& sources,
                                            Origin origin) {
    std::vector<std::future<Verdict>> pending;
    for (const auto& [component, source] : sources)
        pending.push_back(
            pool_.submit([this, origin, component, code = code_of(component, source)] {
                return validate_now(component, code, origin);
            }));
    std::vector<Verdict> verdicts;
    for (std::future<Verdict>& verdict : pending) verdicts.push_back(verdict.get());
    return verdicts;
}

std::shared_future<bool> Families::compiles(int component, const Code& code) {
    const std::pair key(component, digest(code.source));
    const std::lock_guard lock(mutex_);
    std::shared_future<bool>& known = compiled_[key];
    if (!known.valid())
        known = pool_.submit([=, this] {
            const Verdict verdict = evaluator_.validate(
                {component, code.source, Origin::stored, code.values, pool_.stop()});
            const auto* rejection = std::get_if<Rejection>(&verdict);
            // The later stages depend on the values that happened to come first.
            if (!rejection || rejection->stage == "run" || rejection->stage == "feasibility")
                return true;
            if (!rejection->repeatable) repeatable_ = false;
            return false;
        });
    return known;
}

}  // namespace coevo
