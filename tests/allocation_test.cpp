// Its own program, since Eigen's guard against allocation changes Eigen's code.
#define EIGEN_RUNTIME_NO_MALLOC
#undef NDEBUG
#include <ratmax/barycentric.hpp>

#include <cstdlib>

namespace {
int allocations = 0;
}

void* operator new(std::size_t size) {
    ++allocations;
    return std::malloc(size);
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }

int main() try {
    using List = std::vector<double>;
    const ratmax::Barycentric<double> r(List{0, 1}, List{1, 5}, List{1, 2});
    allocations = 0;
    Eigen::internal::set_is_malloc_allowed(false);
    const double sum = r(0.0) + r(1.0) + r(INFINITY) + r(std::complex<double>(0.5, 0)).real();
    Eigen::internal::set_is_malloc_allowed(true);
    return allocations == 0 && sum == 9.5 ? 0 : 1;
} catch (const std::exception&) {
    return 1;
}
