#pragma once

#include "llm/composer/derivation.hpp"
#include "llm/composer/dice.hpp"

// The genetic operators on derivations. Each keeps a derivation valid for its grammar.
namespace coevo::llm {

/// The weights of a rule's alternatives inside `recursion` recursive rules.
std::vector<double> weights_at(const Grammar& grammar, const Rule& rule, int recursion);

/// A random derivation. Recursive rules are steered to an end after a few levels.
Derivation grow(const Grammar& grammar, const Hole& hole, Dice& dice);

/// Moves one to three constants a little within their ranges; false when there is none.
bool nudge_constants(Derivation& tree, Dice& dice);

/// Takes another alternative somewhere, keeping those parts below that still fit. Small or large
/// subtrees are preferred as asked. False when the tree holds no choice.
bool switch_choice(const Grammar& grammar, Derivation& tree, bool large, Dice& dice);

/// Makes small changes of either kind, as many as suit the tree's size.
void perturb(const Grammar& grammar, Derivation& tree, Dice& dice);

/// Replaces a part of `tree` by a different part of `donor` from a rule of the same name. The
/// grammars may differ. False when nothing fits.
bool graft(const Grammar& grammar, Derivation& tree, const Grammar& donor_grammar,
           const Derivation& donor, Dice& dice);

/// Walks both trees together. Where they chose differently, takes either subtree; where they have
/// constants, takes either or one between the two.
void blend(Derivation& tree, const Derivation& other, Dice& dice);

}  // namespace coevo::llm
