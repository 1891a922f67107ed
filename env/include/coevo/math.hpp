#pragma once

#include "base/portable_math.hpp"
