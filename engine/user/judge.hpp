#pragma once

#include <coevo/user/question.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>

#include "jit/linked_object.hpp"

namespace coevo::engine {

struct JudgeRequest : user::Question {
    std::string_view object;  ///< The compiled judge_source().

    auto fields() { return std::tie(verb, instance, solution, file, size, seed, object); }
};

struct JudgeReply {
    user::Status status = user::Status::done;
    user::Stage stage = user::Stage::read;
    std::string text;
    double value = 0;

    auto fields() { return std::tie(status, stage, text, value); }
};

/// A worker's side of a JudgePool. It answers every question in a new confined child, so that no
/// solution, however it trips the problem's code, leaves anything behind for the next.
class Judge {
public:
    /// Every request brings the same object. Throws InputError when that does not link.
    JudgeReply answer(const JudgeRequest& request);

private:
    std::optional<jit::LinkedObject> linked_;
};

}  // namespace coevo::engine
