#include "solver/io/read.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <fstream>
#include <system_error>

#include "solver/io/formats.hpp"

namespace smale17 {

System parse_system(std::string_view bytes, const std::string& origin) {
  const detail::Source source(bytes, origin);
  detail::Draft draft;
  switch (detail::detect_format(source)) {
    case detail::Format::plain:
      detail::read_plain(source, draft);
      break;
    case detail::Format::phcpack:
      detail::read_phcpack(source, draft);
      break;
    case detail::Format::bertini:
      detail::read_bertini(source, draft);
      break;
    case detail::Format::msolve:
      detail::read_msolve(source, draft);
      break;
  }
  return detail::assemble(source, std::move(draft));
}

System parse_equations(const std::vector<std::string>& equations) {
  detail::Draft draft;
  for (std::size_t k = 0; k < equations.size(); ++k) {
    const detail::Source source(equations[k], fmt::format("-e #{}", k + 1));
    const std::size_t before = draft.equations.size();
    detail::read_plain(source, draft);
    if (draft.equations.size() == before) source.fail("there is no equation");
  }
  return detail::assemble(detail::Source("", "-e"), std::move(draft));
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
