// The library's structs as dictionaries, under the names of their fields.
#pragma once

#include <ratmax/detail/fields.hpp>
#include <ratmax/forms/state_space.hpp>

#include <nanobind/eigen/dense.h>
#include <nanobind/stl/complex.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

namespace python {

namespace nb = nanobind;
using Complex = std::complex<double>;
using Model = ratmax::ColumnsStateSpace<double>;

template <class Visit> void visit_fields(Model& model, const Visit& visit) {
    auto& [A, B, C, D, error, discrete_time, proportional] = model;
    visit("A, B, C, D, error, discrete_time, proportional", A, B, C, D, error, discrete_time, proportional);
}

/// Calls act(name, field) for each.
template <class Struct, class Act> void for_each_field(Struct& object, const Act& act) {
    using python::visit_fields;
    using ratmax::detail::visit_fields;
    visit_fields(object, [&act](std::string_view names, auto&... fields) {
        const auto next_name = [&names] {
            const std::string_view name = names.substr(0, names.find(','));
            names.remove_prefix(std::min(names.size(), name.size() + 2));
            return name;
        };
        (act(next_name(), fields), ...);
    });
}

inline nb::str key_for(std::string_view name) { return nb::str(name.data(), name.size()); }

inline const char* name_of(ratmax::Symmetry symmetry) {
    return symmetry == ratmax::Symmetry::even ? "even" : symmetry == ratmax::Symmetry::odd ? "odd" : "none";
}

template <class Struct> nb::dict to_dictionary(Struct object);
template <class Struct> void read_dictionary(const nb::dict& given, Struct& object);

template <class Field> nb::object to_python(const Field& field) {
    if constexpr (std::is_same_v<Field, ratmax::StepCallback>) return nb::none();
    else if constexpr (std::is_same_v<Field, ratmax::Options>) return to_dictionary(field);
    else if constexpr (std::is_same_v<Field, ratmax::Degree>) return nb::make_tuple(field.numerator, field.denominator);
    else if constexpr (std::is_same_v<Field, ratmax::Symmetry>) return nb::str(name_of(field));
    else if constexpr (std::is_enum_v<Field>) return nb::cast(to_string(field));
    else return nb::cast(field, nb::rv_policy::copy);
}

/// Each returns what it wants, unless it could read that.
template <class Field> const char* read(nb::handle given, Field& field) {
    if constexpr (std::is_enum_v<Field>) {
        for (int value = 0; to_string(field = static_cast<Field>(value)) != "unknown"; ++value)
            if (given.equal(to_python(field))) return nullptr;
        return "one that this release knows";
    } else {
        return nb::try_cast(given, field) ? nullptr : std::is_integral_v<Field> ? "a whole number" : "a real number";
    }
}

inline const char* read(nb::handle given, bool& field) {
    field = given.equal(nb::int_(1));
    return field || given.equal(nb::int_(0)) ? nullptr : "True or False";
}

inline const char* read(nb::handle given, ratmax::Symmetry& field) {
    for (const auto symmetry : {ratmax::Symmetry::even, ratmax::Symmetry::odd, ratmax::Symmetry::none})
        if (given.equal(nb::str(name_of(field = symmetry)))) return nullptr;
    return given.is_none() ? nullptr : "'even', 'odd' or 'none'";
}

inline const char* read(nb::handle given, std::vector<Complex>& field) {
    Complex one;
    if (nb::try_cast(given, field)) return nullptr;
    if (!nb::try_cast(given, one)) return "a number, or a list of numbers";
    field = {one};
    return nullptr;
}

inline const char* read(nb::handle given, ratmax::Degree& field) {
    std::tie(field.numerator, field.denominator) = nb::cast<std::pair<int, int>>(given);
    return nullptr;
}

inline const char* read(nb::handle given, ratmax::Options& field) {
    read_dictionary(nb::cast<nb::dict>(given), field);
    return nullptr;
}

/// It is set by interruptible.
inline const char* read(nb::handle given, ratmax::StepCallback& /*field*/) {
    return given.is_none() || PyCallable_Check(given.ptr()) != 0 ? nullptr : "a function";
}

template <class Struct> nb::dict to_dictionary(Struct object) {
    nb::dict all;
    for_each_field(object, [&all](std::string_view name, const auto& field) { all[key_for(name)] = to_python(field); });
    return all;
}

/// Fields that are not given stay as they are.
template <class Struct> void read_dictionary(const nb::dict& given, Struct& object) {
    for_each_field(object, [&given](std::string_view name, auto& field) {
        const nb::str key = key_for(name);
        if (!given.contains(key)) return;
        const nb::object value = given[key];
        if (const char* wanted = read(value, field))
            throw std::invalid_argument("ratmax: " + std::string(name) + " is " + nb::repr(value).c_str() + "; give " +
                                        wanted);
    });
}

template <class Struct> Struct from_dictionary(const nb::dict& given) {
    Struct object;
    read_dictionary(given, object);
    return object;
}

} // namespace python
