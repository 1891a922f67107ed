#pragma once

#include <cstdint>

#include "core/store/database.hpp"

namespace coevo {

/// The format that tables.cpp describes: the number of migrations, plus one.
std::int64_t run_format();

/// Brings a run.db of an older format to run_format(). Each step is one transaction, so a kill
/// leaves a whole database of some format.
void migrate(Database& database);

}  // namespace coevo
