import eslint from "@eslint/js";
import typescript from "typescript-eslint";

export default typescript.config(
  { ignores: ["eslint.config.js", "playwright-report", "test-results"] },
  eslint.configs.recommended,
  // With types, because a forgotten `await` makes an assertion that cannot fail.
  typescript.configs.recommendedTypeChecked,
  { languageOptions: { parserOptions: { projectService: true } } },
);
