"""The steps for a reranker: its base parsers first, unless they are given."""

from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..storage.files import checksum, regular_files
from . import configs
from .options import TrainingOptions
from .steps import Steps
from .work import is_needed, key_of, say

# Each of these [paths] is a pipeline, null to train one with this config, or false for none.
_BASES = {"parser": "default", "latent": "latent"}


class RerankerSteps(Steps):
    def run(self) -> None:
        config, options = self.config, self.options
        paths, sources = config["paths"], self._sources()
        # On the command line, a path is always text.
        paths.update({name: False for name in sources if paths.get(name) == "false"})
        if options.text and (paths.get("parser", "") is not None or "parser" not in sources):
            raise InputError("--text is for training the base parser. Leave out --paths.parser.")
        if paths.get("reranker"):
            if missing := [name for name in sources if paths[name] is None]:
                raise InputError(
                    f"To tune {paths['reranker']}, give --paths.{missing[0]} too: a pipeline with"
                    " that parser, or false."
                )
            config["training"]["max_epochs"] = 1
        for name, component in sources.items():
            if paths[name] is False:
                self._leave_out(component)
                paths[name] = None
            elif paths[name] is None:
                configs.set_path(config, name, self._base(name))
        if paths.get("folds", "") is None:
            configs.set_path(config, "folds", self.work / "folds")
        self._train(config, options.output)
        if self.work.exists():
            say(f"{self.work} holds what a second run need not make again. It can be deleted.")

    def _sources(self) -> dict[str, str]:
        """The component that is taken from each of the paths of _BASES."""
        blocks = self.config["components"].items()
        wanted = {f"${{paths.{name}}}": name for name in _BASES}
        return {wanted[b["source"]]: name for name, b in blocks if b.get("source") in wanted}

    def _leave_out(self, component: str) -> None:
        del self.config["components"][component]
        nlp = self.config["nlp"]
        for setting in ("pipeline", "disabled"):
            nlp[setting] = [name for name in nlp.get(setting, []) if name != component]

    def _base(self, name: str) -> Path:
        text = self.options.text if name == "parser" else ()
        source = configs.find_config("semisupervised" if text else _BASES[name])
        config = configs.read_config(source)
        for setting in ("lang", "tokenizer"):
            if setting in self.config["nlp"]:
                config["nlp"][setting] = self.config["nlp"][setting]
        config["corpora"] = self.config["corpora"]
        config["system"].update(self.config.get("system", {}))
        configs.set_path(config, "train", self.train)
        configs.set_path(config, "dev", self.dev)
        options = self.options if text else TrainingOptions(self.train, self.dev, self.work)
        # Where the work is done, and what else is trained, change nothing in this parser.
        ignored = ("train", "dev", "output", "config", "overrides", "text", "jobs", "ray", "work")
        given = {key: value for key, value in vars(options).items() if key not in ignored}
        from_text = [checksum(regular_files(text)), given] if text else None
        folder = self.work / f"{name}-{key_of(self._training_key(config), from_text)}"
        if is_needed(folder, f"Training a base parser with {source.name}"):
            options = replace(options, output=folder, work=self.work, code=self.options.code)
            Steps(config, source, self.train, self.dev, options).run()
        return folder
