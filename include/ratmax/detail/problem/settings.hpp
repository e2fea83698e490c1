// The search's heuristics. No answer's truth depends on them: each saves time, or lowers some errors or gaps. Only
// tests switch them off, and tests/settings_test.cpp shows for each a problem that needs it.
#pragma once

namespace ratmax::detail {

struct Settings {
    // The problem that is searched.
    bool detect_symmetry = true;
    bool thin_samples = true;
    bool compress_columns = true;
    bool stop_at_rounding = true;
    // AAA.
    bool aaa_on_subset = true;
    bool sketch_columns = true;
    bool level_growth = true;
    bool blend_aaa = true;
    // Lawson.
    bool blend_lawson = true;
    bool momentum = true;
    bool damp_oscillation = true;
    bool mix_vectors = true;
    bool update_by_gram = true;
    bool use_structure = true;
    // The descents and their bounds.
    bool remez = true;
    bool complete_reference = true;
    bool shift_remez = true;
    bool second_order_correction = true;
    bool curvature = true;
    bool move_support = true;
    bool abandon_slow_descents = true;
    bool correct_sign_changing = true;
    bool pad_multipliers = true;
    bool deflate_bounds = true;
    bool spread_hidden_poles = true;
    bool free_lone_poles = true;
    // The restarts.
    bool resume_descent = true;
    bool continue_lawson = true;
    bool poles_on_one_side = true;
    bool start_afresh = true;
    bool shorten_longer_side = true;
    bool one_degree_less = true;
    bool two_degrees_less = true;
    bool semidefinite_program = true;
    bool move_a_pole = true;
    // Least squares, and the choice of a degree.
    bool choose_by_aaa = true;
    // Domains.
    bool refine_by_aaa = true;
    bool loosen_tolerance = true;
    bool accept_lower_type = true;
    bool remove_hidden_poles = true;
    bool keep_hidden_poles = true;
};

} // namespace ratmax::detail
