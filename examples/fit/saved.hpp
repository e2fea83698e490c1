// A fit that --save or --certificate has written, as the tool's input.
#pragma once

#include "answer.hpp"
#include "checker/claim.hpp"

namespace fit {

/// Whether a file is JSON, and so no table.
bool is_saved(const std::string& text);

/// Before the fit, which may be long. Throws if its file would be past the limit for reading it again.
void check_size_to_save(const Table& table);

/// The keys that the tool adds to a certificate: how its samples were read, and what was asked.
std::string keys_of_request(const Table& table, const Request& request);

class Saved {
public:
    /// Throws TableError if the text is damaged.
    explicit Saved(std::string text);

    [[nodiscard]] Table table() const;
    /// What it was fitted with, and the outputs that are `asked` for now.
    [[nodiscard]] Request request(Request asked) const;
    /// Measures the function again, and throws TableError unless it is what the file says.
    [[nodiscard]] Answer answer(const Table& table, const Request& request) const;

private:
    std::string text_;
    checker::Claim claim_;
};

} // namespace fit
