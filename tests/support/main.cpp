// Only for Catch2 2 as some distributions ship it, without the target Catch2::Catch2WithMain.
#define CATCH_CONFIG_MAIN
#include <catch2/catch.hpp>
