"""`srconst train` for a reranker: its base parsers first, unless they are given."""

import argparse
from pathlib import Path

from thinc.api import Config

from ..errors import InputError
from ..storage.files import checksum, regular_files
from ..training import configs
from .stages import Stages, is_needed, key_of, say

# Each of these [paths] is a pipeline, null to train one with this config, or false for none.
_BASES = {"parser": "default", "latent": "latent"}


def stages_for(config: Config) -> type[Stages]:
    return RerankerStages if configs.component(config, "constituency_reranker") else Stages


class RerankerStages(Stages):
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
        given = vars(self.options)
        text = given["text"] if name == "parser" else None
        source = configs.find_config("semisupervised" if text else _BASES[name])
        config = configs.read_config(source)
        for setting in ("lang", "tokenizer"):
            if setting in self.config["nlp"]:
                config["nlp"][setting] = self.config["nlp"][setting]
        config["corpora"] = self.config["corpora"]
        config["system"].update(self.config.get("system", {}))
        configs.set_path(config, "train", self.train)
        configs.set_path(config, "dev", self.dev)
        taught = [given[n] for n in ("max_words", "parser", "teacher", "teacher_words")]
        from_text = text and [checksum(regular_files(text)), taught]
        folder = self.work / f"{name}-{key_of(self._training_key(config), from_text)}"
        if is_needed(folder, f"Training a base parser with {source.name}"):
            own = {"output": folder, "work": self.work, "text": text}
            options = argparse.Namespace(**{**given, **own})
            Stages(config, source, self.train, self.dev, options).run()
        return folder
