#pragma once

// The side of a user's problem that runs beside the operators.

#include <coevo/user/general/typed_subject.hpp>
#include <coevo/user/notation.hpp>
#include <coevo/user/search.hpp>
#include <optional>

namespace coevo::user {

template <class Binding>
class TypedSearch final : public Search, public general::WalkSource {
public:
    void begin(std::string_view instance, std::string_view start, std::uint64_t seed) override {
        instance_.emplace(parse_instance<Binding>(instance, "instance"));
        env_.emplace(*instance_, Binding::maximise);
        env_->general_walks = this;
        Rng rng(seed);
        env_->rng = Rng(rng());
        candidate_ = start.empty() ? Binding::start(*instance_, rng)
                                   : parse_solution<Binding>(start, "start");
    }

    void read(std::string_view text) override {
        candidate_ = parse_solution<Binding>(text, "another search's solution");
    }

    void propose(int component, void* function) override {
        candidate_ = given_ = current_;
        Binding::call(component, function, given_, *env_, candidate_);
    }

    std::string complete(int component) override {
        return Binding::complete(component, *instance_, candidate_);
    }

    bool take_suggestion() override {
        auto& suggestions = env_->shared.suggestions;
        if (suggestions.empty()) return false;
        candidate_ = std::move(suggestions.back());
        suggestions.pop_back();
        return true;
    }

    void forget_shared() override { env_->shared = {}; }
    Rng& rng() override { return env_->rng; }
    std::string check() const override { return Binding::check(*instance_, candidate_); }
    double score() const override { return Binding::score(*instance_, candidate_); }
    std::string text() const override { return solution_text<Binding>(candidate_); }
    bool maximise() const override { return Binding::maximise; }

    void keep() override {
        current_ = std::move(candidate_);
        walk_is_behind_ = true;
    }

    general::Walk& walk() override {
        if (!walk_) walk_ = general::make_walk(subject_.emplace(*env_, current_));
        if (std::exchange(walk_is_behind_, false))
            walk_->offer_given(Binding::score(*instance_, current_));
        return *walk_;
    }

private:
    std::optional<typename Binding::Instance> instance_;
    std::optional<typename Binding::Env> env_;
    typename Binding::Solution current_{};
    typename Binding::Solution given_{};
    typename Binding::Solution candidate_{};
    std::optional<general::TypedSubject<Binding>> subject_;
    std::unique_ptr<general::HostedWalk> walk_;
    bool walk_is_behind_ = false;
};

}  // namespace coevo::user
