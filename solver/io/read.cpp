#include "solver/io/read.hpp"

#include <cerrno>
#include <fstream>
#include <system_error>

#include "solver/io/draft.hpp"

namespace smale17 {
namespace {

System dense(const SparseReading& reading, const std::string& origin) {
  try {
    return to_dense(reading.system);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", detail::printable_origin(origin), error.what()));
  }
}

}  // namespace

std::vector<std::string> parse_variables(std::string_view text) {
  const detail::Source source(text, "--variables");
  detail::Lexer lexer(source, detail::Syntax::bertini);  // whose names are the most general
  const std::string_view closer = lexer.peek().opens() ? lexer.take().closer() : "";
  const detail::Survey none;
  detail::Draft draft(none, {});
  do {
    if (!lexer.peek().is_name()) lexer.unexpected("a name");
    declare_variable(lexer, lexer.take(), draft);
  } while (lexer.accept(",") || (lexer.peek().is_name() && lexer.peek().spaced));
  if (!lexer.accept(closer) || !lexer.peek().is_end()) lexer.unexpected("','");
  return std::move(draft.variables);
}

System parse_system(std::string_view bytes, const std::string& origin) {
  return dense(interpret_sparse_system(bytes, {}, origin), origin);
}

System parse_equations(const std::vector<std::string>& equations) {
  return dense(interpret_sparse_equations(equations), "-e");
}

Rational parse_decimal(std::string_view text) {
  if (!detail::is_decimal(text)) {
    throw InputError(
        fmt::format("'{}' is not a decimal number such as -1.5e-3", detail::printable(text)));
  }
  try {
    return detail::Meter().decimal(text);
  } catch (const detail::LimitError& error) {
    throw InputError(fmt::format("'{}': {}", detail::printable(text), error.what()));
  }
}

std::string read_bytes(std::istream& stream, const std::string& origin) {
  std::string bytes, block(std::size_t{1} << 16, '\0');
  while (stream) {
    stream.read(block.data(), static_cast<std::streamsize>(block.size()));
    const auto count = static_cast<std::size_t>(stream.gcount());
    detail::check_bytes(bytes.size() + count, origin);
    // One step to the limit spares copying a large input; untouched pages cost nothing.
    if (bytes.size() > 16 * block.size()) bytes.reserve(detail::kMaxBytes);
    bytes.append(block, 0, count);
  }
  if (stream.bad()) throw InputError(detail::printable_origin(origin) + ": reading failed");
  return bytes;
}

std::string read_bytes(const std::filesystem::path& path) {
  const std::string name = detail::printable_origin(path.string());
  std::error_code error;
  if (std::filesystem::is_directory(path, error)) {
    throw InputError(name + ": this is a directory, not a file");
  }
  if (const auto size = std::filesystem::file_size(path, error); !error) {
    detail::check_bytes(size, name);
  }
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    const std::string cause = std::generic_category().message(errno);
    throw InputError(fmt::format("{}: cannot open the file: {}", name, cause));
  }
  return read_bytes(file, name);
}

System read_system(const std::filesystem::path& path) {
  return parse_system(read_bytes(path), path.string());
}

}  // namespace smale17
