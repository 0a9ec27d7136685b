// Every scheme, for cell.hpp and the kernels.
#pragma once

#include "cweno/schemes/clamp7.hpp"
#include "cweno/schemes/cweno.hpp"
#include "cweno/schemes/cwz753.hpp"
#include "cweno/schemes/cwz9753.hpp"
#include "cweno/schemes/lean.hpp"
#include "cweno/schemes/wao_ahz.hpp"
#include "cweno/schemes/wao_bgs.hpp"
#include "cweno/schemes/weno.hpp"
