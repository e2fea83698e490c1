// A program written against one version works with every later one of the same major number.
#pragma once

#define RATMAX_VERSION_MAJOR 1
#define RATMAX_VERSION_MINOR 2
#define RATMAX_VERSION_PATCH 0
