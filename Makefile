# A front for CMake. Each target first installs the packages that it lacks, or names them.
# BUILD is the build folder, and CMAKE_FLAGS goes to cmake: make test CMAKE_FLAGS=-DSWIZZLE_JIT=OFF

BUILD ?= build
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
MAKEFLAGS += --no-print-directory

# $(call configure,PACKAGE GROUPS,CMAKE OPTIONS)
configure = scripts/install-packages.sh build $(1) && cmake -S . -B $(BUILD) $(2) $(CMAKE_FLAGS)
compile = cmake --build $(BUILD) --parallel $(JOBS)

.PHONY: all test demo bench peers exhaustive fuzz check-aarch64 sanitize sanitize-quick deb check-packages docs lint format clean
.NOTPARALLEL:

all:
	@$(call configure)
	@$(compile) --target swizzle_products

test:
	@$(call configure,test,-DSWIZZLE_TESTS=ON)
	@$(compile)
	@ctest --test-dir $(BUILD) --parallel $(JOBS) --output-on-failure

demo: all
	@scripts/demo.sh $(BUILD)

bench:
	@$(call configure,bench peers,-DSWIZZLE_BENCH=ON)
	@$(compile) --target swizzle_products bench_exp_log bench_listing bench_speed bench_frame
	@scripts/install-mesa.sh $(BUILD)
	@$(BUILD)/bench/exp_log
	@$(BUILD)/bench/listing
	@$(BUILD)/bench/speed
	@$(BUILD)/bench/frame

peers:
	@$(call configure,test peers,-DSWIZZLE_TESTS=ON -DSWIZZLE_BENCH=ON)
	@$(compile) --target bench_compare
	@$(BUILD)/bench/compare

exhaustive:
	@$(call configure,test,-DSWIZZLE_TESTS=ON)
	@$(compile) --target swizzle_products maths_exhaustive
	@$(BUILD)/tests/maths_exhaustive

check-aarch64:
	@$(call configure,test aarch64,-DSWIZZLE_TESTS=ON)
	@$(compile) --target embed_hashes
	@scripts/check-aarch64.sh $(BUILD) $(JOBS)

deb: all
	@scripts/install-packages.sh deb
	@cd $(BUILD) && cpack

check-packages: deb
	@scripts/install-packages.sh test
	@scripts/check-install.sh deb $(BUILD)
	@scripts/check-install.sh fetch $(BUILD)

SECONDS = 600
fuzz:
	@scripts/install-packages.sh build test fuzz
	@scripts/fuzz.sh $(BUILD)/fuzz $(JOBS) $(SECONDS) $(TARGET)

sanitize:
	@scripts/install-packages.sh build test
	@scripts/sanitize.sh $(BUILD) $(JOBS) asan
	@scripts/sanitize.sh $(BUILD) $(JOBS) tsan

sanitize-quick:
	@scripts/install-packages.sh build test
	@scripts/sanitize.sh $(BUILD) $(JOBS) quick

docs:
	@$(call configure,test,-DSWIZZLE_TESTS=ON)
	@$(compile) --target docs_instructions
	@$(BUILD)/tests/docs_instructions >docs/instructions.md

lint:
	@$(call configure,test bench lint,-DSWIZZLE_TESTS=ON -DSWIZZLE_BENCH=ON)
	@scripts/lint.sh $(BUILD) $(JOBS)

format:
	@scripts/install-packages.sh lint
	@scripts/lint.sh --format

clean:
	rm -rf $(BUILD)
