#pragma once

#include "cweno/reconstructor.hpp"

struct cweno_options : cweno::Options {};
