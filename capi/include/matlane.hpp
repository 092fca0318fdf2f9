// matlane for C++17: a header-only layer over matlane.h, whose contract holds here too.
//
// A call takes containers as they are, and works out pointers, strides, counts and layouts from their
// types. It returns a Status, and one that fails has written nothing. Nothing here throws.
#ifndef MATLANE_HPP
#define MATLANE_HPP

#include "matlane/kernel.hpp"

#endif
