title: "Train a constituency parser for spaCy"
description: >
  Trains, scores and packages a parser. Give settings after the folder, as in
  `spacy project run all . --vars.corpus masc`. docs/training.md describes every step.

vars:
  # craft, masc, english (both), sinica, sample, or your own copy of wsj or ctb.
  corpus: "craft"
  # The folder of your copy. Without it: SRCONST_DATA, else a download, else the tiny sample.
  source: ""
  # Unlabelled text: a file or folder, one paragraph a line. Without it: SRCONST_DATA/text.
  text: ""
  config: "configs/default.cfg"
  semisupervised_config: "configs/semisupervised.cfg"
  latent_config: "configs/latent.cfg"
  reranker_config: "configs/reranker.cfg"
  uptrained_config: "configs/uptrained.cfg"
  # The words of text that `all` clusters, parses, and gives to the teacher.
  text_words: 15000000
  parsed_words: 15000000
  taught_words: 500000
  # `full` clusters and parses all of the text, and gives the teacher this much.
  full_taught_words: 5000000
  # `uptrained-parser` gives the reranker this much, from where the tagger's teacher stopped.
  taught_tree_words: 2000000
  quick_trees: 3000
  # For `dependencies`: en_ewt, zh_gsd, or any name with a `source`; its text; its configs.
  treebank: "en_ewt"
  dependency_words: 0
  dependency_config: "configs/dependency.cfg"
  dependency_lm_config: "configs/dependency-lm.cfg"
  # The pipeline in training/CORPUS that `bundle` takes.
  bundled: "supervised"
  # How much text the transformer parser labels.
  labelled_words: 12000000
  version: "0.1.0"

directories: ["corpus", "training", "metrics", "packages"]

workflows:
  all:
    - convert
    - tagger
    - jackknife
    - train
    - evaluate
    - text
    - clusters
    - parse-text
    - resources
    - teacher
    - teach
    - uptrain
    - jackknife-uptrained
    - train-semisupervised
    - evaluate-semisupervised
    - package-semisupervised
    - compare
    - analyze
  supervised: [convert, tagger, jackknife, train, evaluate, package]
  quick: [convert-quick, train-quick, evaluate-quick]
  full: [convert, tagger, jackknife, train, evaluate, text-full, teacher, train-full, evaluate-full, package-full]
  reranker: [convert, tagger, jackknife, train, text, clusters, parse-text, resources, teacher, teach,
    uptrain, jackknife-uptrained, train-semisupervised, train-reranker, evaluate-reranker]
  uptrained-parser: [convert, tagger, jackknife, train, text, clusters, parse-text, resources, teacher, teach,
    uptrain, jackknife-uptrained, train-semisupervised, train-reranker, teach-trees,
    train-uptrained-parser, evaluate-uptrained-parser]
  dependencies: [convert-dependencies, train-dependency, evaluate-dependency, dependency-lm,
    train-dependency-lm, evaluate-dependency-lm, compare-dependencies]
  # With --vars.corpus masc: the parser that the package's own model is made from.
  general: [convert, tagger, jackknife, train, text, parse-text, teacher, teach,
    convert-general, resources-general, train-general]
  # The weights over en_core_web_trf that the package holds, and the text that they label.
  transformer: [train-transformer, bundle-transformer]
  label: [label-text]

commands:
  - name: convert
    help: "Fetch the corpus, and write its splits as clean trees"
    script:
      - >-
        python scripts/prepare.py corpus ${vars.corpus} corpus/${vars.corpus}
        --source "${vars.source}"
    outputs:
      - corpus/${vars.corpus}/train.mrg
      - corpus/${vars.corpus}/dev.mrg
      - corpus/${vars.corpus}/test.mrg
      - corpus/${vars.corpus}/source.txt

  - name: tagger
    help: "Train the parser's tagger"
    script:
      - >-
        python -m spacy_srconst train corpus/${vars.corpus}/train.mrg corpus/${vars.corpus}/dev.mrg
        training/${vars.corpus}/tagger --config ${vars.config} --tagger-only
    deps:
      - corpus/${vars.corpus}/train.mrg
      - corpus/${vars.corpus}/dev.mrg
      - ${vars.config}
    outputs:
      - training/${vars.corpus}/tagger

  - name: jackknife
    help: "Tag each fold of the training trees with a tagger trained on the others"
    script:
      - >-
        python -m spacy_srconst jackknife corpus/${vars.corpus}/train.mrg
        training/${vars.corpus}/jackknifed.srconst --config ${vars.config}
    deps:
      - corpus/${vars.corpus}/train.mrg
      - ${vars.config}
    outputs:
      - training/${vars.corpus}/jackknifed.srconst

  - name: train
    help: "Train the supervised parser"
    script:
      - >-
        python -m spacy_srconst train corpus/${vars.corpus}/train.mrg corpus/${vars.corpus}/dev.mrg
        training/${vars.corpus}/supervised --config ${vars.config}
        --paths.tagger training/${vars.corpus}/tagger
        --paths.jackknifed training/${vars.corpus}/jackknifed.srconst
    deps:
      - corpus/${vars.corpus}/train.mrg
      - corpus/${vars.corpus}/dev.mrg
      - ${vars.config}
      - training/${vars.corpus}/tagger
      - training/${vars.corpus}/jackknifed.srconst
    outputs:
      - training/${vars.corpus}/supervised

  - name: evaluate
    help: "Score the supervised parser on dev and test"
    script:
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/dev.mrg --json
        --model training/${vars.corpus}/supervised -o metrics/${vars.corpus}/supervised.dev.json
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/test.mrg --json
        --model training/${vars.corpus}/supervised -o metrics/${vars.corpus}/supervised.test.json
        --trees metrics/${vars.corpus}/supervised.test.mrg
    deps:
      - training/${vars.corpus}/supervised
      - corpus/${vars.corpus}/dev.mrg
      - corpus/${vars.corpus}/test.mrg
    outputs:
      - metrics/${vars.corpus}/supervised.dev.json
      - metrics/${vars.corpus}/supervised.test.json
      - metrics/${vars.corpus}/supervised.test.mrg

  - name: package
    help: "Make an installable package of the supervised parser"
    script:
      - >-
        python scripts/prepare.py package training/${vars.corpus}/supervised
        packages/${vars.corpus}/supervised --name srconst_${vars.corpus}_supervised --version ${vars.version}
    deps:
      - training/${vars.corpus}/supervised
    outputs:
      - packages/${vars.corpus}/supervised

  - name: bundle
    help: "Make a parser of masc and craft the package's own model"
    script:
      - >-
        python scripts/prepare.py bundle
        training/${vars.corpus}/${vars.bundled}/sr_constituency/model.srconst
        corpus/${vars.corpus}/source.txt spacy_srconst/models/english.srconst
    deps:
      - training/${vars.corpus}/${vars.bundled}
      - corpus/${vars.corpus}/source.txt
    outputs:
      - spacy_srconst/models/english.srconst

  - name: text
    help: "Gather a slice of unlabelled text"
    script:
      - >-
        python scripts/prepare.py text ${vars.corpus} corpus/${vars.corpus}/text.txt
        --source "${vars.text}" --limit ${vars.text_words}
    outputs:
      - corpus/${vars.corpus}/text.txt

  - name: clusters
    help: "Cluster the words of the text"
    script:
      - >-
        python -m spacy_srconst clusters corpus/${vars.corpus}/text.txt
        training/${vars.corpus}/clusters.paths --input text --model training/${vars.corpus}/supervised
    deps:
      - corpus/${vars.corpus}/text.txt
      - training/${vars.corpus}/supervised
    outputs:
      - training/${vars.corpus}/clusters.paths

  - name: parse-text
    help: "Parse the text with the supervised parser"
    script:
      - >-
        python scripts/prepare.py parse corpus/${vars.corpus}/text.txt
        training/${vars.corpus}/supervised training/${vars.corpus}/parsed --limit ${vars.parsed_words}
    deps:
      - corpus/${vars.corpus}/text.txt
      - training/${vars.corpus}/supervised
    outputs:
      - training/${vars.corpus}/parsed

  - name: resources
    help: "Count lexical dependencies and the dependency language model"
    script:
      - >-
        python -m spacy_srconst resources training/${vars.corpus}/parsed
        training/${vars.corpus}/resources --clusters 0 --exclude corpus/${vars.corpus}/train.mrg
    deps:
      - training/${vars.corpus}/parsed
      - corpus/${vars.corpus}/train.mrg
    outputs:
      - training/${vars.corpus}/resources

  - name: teacher
    help: "Train the latent-annotation grammar"
    script:
      - >-
        python -m spacy_srconst train corpus/${vars.corpus}/train.mrg corpus/${vars.corpus}/dev.mrg
        training/${vars.corpus}/latent --config ${vars.latent_config}
    deps:
      - corpus/${vars.corpus}/train.mrg
      - corpus/${vars.corpus}/dev.mrg
      - ${vars.latent_config}
    outputs:
      - training/${vars.corpus}/latent

  - name: teach
    help: "Parse the start of the text with that grammar, for its tags"
    script:
      - >-
        python scripts/prepare.py parse corpus/${vars.corpus}/text.txt
        training/${vars.corpus}/latent training/${vars.corpus}/taught --limit ${vars.taught_words}
    deps:
      - corpus/${vars.corpus}/text.txt
      - training/${vars.corpus}/latent
    outputs:
      - training/${vars.corpus}/taught

  - name: uptrain
    help: "Train a tagger on the treebank's tags and the teacher's"
    script:
      - >-
        python -m spacy_srconst train corpus/${vars.corpus}/train.mrg corpus/${vars.corpus}/dev.mrg
        training/${vars.corpus}/uptrained --config ${vars.semisupervised_config} --tagger-only
        --paths.clusters training/${vars.corpus}/clusters.paths
        --paths.taught training/${vars.corpus}/taught
    deps:
      - corpus/${vars.corpus}/train.mrg
      - corpus/${vars.corpus}/dev.mrg
      - ${vars.semisupervised_config}
      - training/${vars.corpus}/clusters.paths
      - training/${vars.corpus}/taught
    outputs:
      - training/${vars.corpus}/uptrained

  - name: jackknife-uptrained
    help: "Jackknife the uptrained tagger"
    script:
      - >-
        python -m spacy_srconst jackknife corpus/${vars.corpus}/train.mrg
        training/${vars.corpus}/jackknifed-uptrained.srconst --config ${vars.semisupervised_config}
        --paths.clusters training/${vars.corpus}/clusters.paths
        --paths.taught training/${vars.corpus}/taught
    deps:
      - corpus/${vars.corpus}/train.mrg
      - ${vars.semisupervised_config}
      - training/${vars.corpus}/clusters.paths
      - training/${vars.corpus}/taught
    outputs:
      - training/${vars.corpus}/jackknifed-uptrained.srconst

  - name: train-semisupervised
    help: "Train the parser with all that the text taught"
    script:
      - >-
        python -m spacy_srconst train corpus/${vars.corpus}/train.mrg corpus/${vars.corpus}/dev.mrg
        training/${vars.corpus}/semisupervised --config ${vars.semisupervised_config}
        --paths.tagger training/${vars.corpus}/uptrained
        --paths.jackknifed training/${vars.corpus}/jackknifed-uptrained.srconst
        --paths.clusters training/${vars.corpus}/clusters.paths
        --paths.lexical_dependencies training/${vars.corpus}/resources/lexical-dependencies.srconst
        --paths.dependency_lm training/${vars.corpus}/resources/dependency-lm.srconst
    deps:
      - corpus/${vars.corpus}/train.mrg
      - corpus/${vars.corpus}/dev.mrg
      - ${vars.semisupervised_config}
      - training/${vars.corpus}/uptrained
      - training/${vars.corpus}/jackknifed-uptrained.srconst
      - training/${vars.corpus}/clusters.paths
      - training/${vars.corpus}/resources
    outputs:
      - training/${vars.corpus}/semisupervised

  - name: evaluate-semisupervised
    help: "Score the semi-supervised parser on dev and test"
    script:
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/dev.mrg --json
        --model training/${vars.corpus}/semisupervised -o metrics/${vars.corpus}/semisupervised.dev.json
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/test.mrg --json
        --model training/${vars.corpus}/semisupervised -o metrics/${vars.corpus}/semisupervised.test.json
        --trees metrics/${vars.corpus}/semisupervised.test.mrg
    deps:
      - training/${vars.corpus}/semisupervised
      - corpus/${vars.corpus}/dev.mrg
      - corpus/${vars.corpus}/test.mrg
    outputs:
      - metrics/${vars.corpus}/semisupervised.dev.json
      - metrics/${vars.corpus}/semisupervised.test.json
      - metrics/${vars.corpus}/semisupervised.test.mrg

  - name: package-semisupervised
    help: "Make an installable package of the semi-supervised parser"
    script:
      - >-
        python scripts/prepare.py package training/${vars.corpus}/semisupervised
        packages/${vars.corpus}/semisupervised --name srconst_${vars.corpus}_semisupervised --version ${vars.version}
    deps:
      - training/${vars.corpus}/semisupervised
    outputs:
      - packages/${vars.corpus}/semisupervised

  - name: compare
    help: "Test whether the semi-supervised parser beats the supervised one, and write a report"
    script:
      - >-
        python -m spacy_srconst compare corpus/${vars.corpus}/test.mrg
        metrics/${vars.corpus}/supervised.test.mrg metrics/${vars.corpus}/semisupervised.test.mrg
        --train corpus/${vars.corpus}/train.mrg --html metrics/${vars.corpus}/compare.html
    deps:
      - corpus/${vars.corpus}/train.mrg
      - corpus/${vars.corpus}/test.mrg
      - metrics/${vars.corpus}/supervised.test.mrg
      - metrics/${vars.corpus}/semisupervised.test.mrg
    outputs:
      - metrics/${vars.corpus}/compare.html

  - name: analyze
    help: "Write a report of where the semi-supervised parser goes wrong"
    script:
      - >-
        python -m spacy_srconst analyze corpus/${vars.corpus}/test.mrg
        metrics/${vars.corpus}/semisupervised.test.mrg
        --train corpus/${vars.corpus}/train.mrg --html metrics/${vars.corpus}/analyze.html
    deps:
      - corpus/${vars.corpus}/train.mrg
      - corpus/${vars.corpus}/test.mrg
      - metrics/${vars.corpus}/semisupervised.test.mrg
    outputs:
      - metrics/${vars.corpus}/analyze.html

  - name: convert-quick
    help: "As convert, with only the first training trees"
    script:
      - >-
        python scripts/prepare.py corpus ${vars.corpus} corpus/${vars.corpus}/quick
        --source "${vars.source}" --limit ${vars.quick_trees}
    outputs:
      - corpus/${vars.corpus}/quick/train.mrg
      - corpus/${vars.corpus}/quick/dev.mrg
      - corpus/${vars.corpus}/quick/test.mrg
      - corpus/${vars.corpus}/quick/source.txt

  - name: train-quick
    help: "Train a tagger and a parser on those"
    script:
      - >-
        python -m spacy_srconst train corpus/${vars.corpus}/quick/train.mrg corpus/${vars.corpus}/quick/dev.mrg
        training/${vars.corpus}/quick --config ${vars.config}
    deps:
      - corpus/${vars.corpus}/quick/train.mrg
      - corpus/${vars.corpus}/quick/dev.mrg
      - ${vars.config}
    outputs:
      - training/${vars.corpus}/quick

  - name: evaluate-quick
    help: "Score that parser on dev and test"
    script:
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/quick/dev.mrg --json
        --model training/${vars.corpus}/quick -o metrics/${vars.corpus}/quick.dev.json
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/quick/test.mrg --json
        --model training/${vars.corpus}/quick -o metrics/${vars.corpus}/quick.test.json
    deps:
      - training/${vars.corpus}/quick
      - corpus/${vars.corpus}/quick/dev.mrg
      - corpus/${vars.corpus}/quick/test.mrg
    outputs:
      - metrics/${vars.corpus}/quick.dev.json
      - metrics/${vars.corpus}/quick.test.json

  - name: text-full
    help: "Gather all of the unlabelled text"
    script:
      - >-
        python scripts/prepare.py text ${vars.corpus} corpus/${vars.corpus}/text-full.txt
        --source "${vars.text}"
    outputs:
      - corpus/${vars.corpus}/text-full.txt

  - name: train-full
    help: "Learn from all of it in one command, which resumes if it is stopped"
    script:
      - >-
        python -m spacy_srconst train corpus/${vars.corpus}/train.mrg corpus/${vars.corpus}/dev.mrg
        training/${vars.corpus}/full --config ${vars.semisupervised_config}
        --text corpus/${vars.corpus}/text-full.txt --parser training/${vars.corpus}/supervised
        --teacher training/${vars.corpus}/latent --teacher-words ${vars.full_taught_words}
    deps:
      - corpus/${vars.corpus}/train.mrg
      - corpus/${vars.corpus}/dev.mrg
      - ${vars.semisupervised_config}
      - corpus/${vars.corpus}/text-full.txt
      - training/${vars.corpus}/supervised
      - training/${vars.corpus}/latent
    outputs:
      - training/${vars.corpus}/full

  - name: evaluate-full
    help: "Score that parser on dev and test"
    script:
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/dev.mrg --json
        --model training/${vars.corpus}/full -o metrics/${vars.corpus}/full.dev.json
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/test.mrg --json
        --model training/${vars.corpus}/full -o metrics/${vars.corpus}/full.test.json
    deps:
      - training/${vars.corpus}/full
      - corpus/${vars.corpus}/dev.mrg
      - corpus/${vars.corpus}/test.mrg
    outputs:
      - metrics/${vars.corpus}/full.dev.json
      - metrics/${vars.corpus}/full.test.json

  - name: package-full
    help: "Make an installable package of that parser"
    script:
      - >-
        python scripts/prepare.py package training/${vars.corpus}/full
        packages/${vars.corpus}/full --name srconst_${vars.corpus}_full --version ${vars.version}
    deps:
      - training/${vars.corpus}/full
    outputs:
      - packages/${vars.corpus}/full

  - name: train-reranker
    help: "Train the reranker over the semi-supervised parser and the latent grammar"
    script:
      - >-
        python -m spacy_srconst train corpus/${vars.corpus}/train.mrg corpus/${vars.corpus}/dev.mrg
        training/${vars.corpus}/reranker --config ${vars.reranker_config}
        --paths.parser training/${vars.corpus}/semisupervised --paths.latent training/${vars.corpus}/latent
        --paths.jackknifed training/${vars.corpus}/jackknifed-uptrained.srconst
        --paths.folds training/${vars.corpus}/folds
    deps:
      - corpus/${vars.corpus}/train.mrg
      - corpus/${vars.corpus}/dev.mrg
      - ${vars.reranker_config}
      - training/${vars.corpus}/semisupervised
      - training/${vars.corpus}/latent
      - training/${vars.corpus}/jackknifed-uptrained.srconst
    outputs:
      - training/${vars.corpus}/reranker

  - name: evaluate-reranker
    help: "Score the reranker on dev and test"
    script:
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/dev.mrg --json
        --model training/${vars.corpus}/reranker -o metrics/${vars.corpus}/reranker.dev.json
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/test.mrg --json
        --model training/${vars.corpus}/reranker -o metrics/${vars.corpus}/reranker.test.json
        --trees metrics/${vars.corpus}/reranker.test.mrg
    deps:
      - training/${vars.corpus}/reranker
      - corpus/${vars.corpus}/dev.mrg
      - corpus/${vars.corpus}/test.mrg
    outputs:
      - metrics/${vars.corpus}/reranker.dev.json
      - metrics/${vars.corpus}/reranker.test.json
      - metrics/${vars.corpus}/reranker.test.mrg

  - name: teach-trees
    help: "Parse the next part of the text with the reranker, for its trees"
    script:
      - >-
        python scripts/prepare.py text ${vars.corpus} corpus/${vars.corpus}/text-taught.txt
        --source "${vars.text}" --skip ${vars.taught_words} --limit ${vars.taught_tree_words}
      - >-
        python scripts/prepare.py parse corpus/${vars.corpus}/text-taught.txt
        training/${vars.corpus}/reranker training/${vars.corpus}/taught-trees
    deps:
      - training/${vars.corpus}/reranker
    outputs:
      - training/${vars.corpus}/taught-trees

  - name: train-uptrained-parser
    help: "Train the parser on those trees too, with a language model that has not seen them"
    script:
      - >-
        python -m spacy_srconst dependency-lm training/${vars.corpus}/parsed
        training/${vars.corpus}/untaught-lm.srconst --max-order 2
        --exclude corpus/${vars.corpus}/train.mrg --exclude training/${vars.corpus}/taught-trees
      - >-
        python -m spacy_srconst train corpus/${vars.corpus}/train.mrg corpus/${vars.corpus}/dev.mrg
        training/${vars.corpus}/uptrained-parser --config ${vars.uptrained_config}
        --paths.tagger training/${vars.corpus}/uptrained
        --paths.jackknifed training/${vars.corpus}/jackknifed-uptrained.srconst
        --paths.clusters training/${vars.corpus}/clusters.paths
        --paths.dependency_lm training/${vars.corpus}/untaught-lm.srconst
        --paths.taught_trees training/${vars.corpus}/taught-trees
    deps:
      - corpus/${vars.corpus}/train.mrg
      - corpus/${vars.corpus}/dev.mrg
      - ${vars.uptrained_config}
      - training/${vars.corpus}/uptrained
      - training/${vars.corpus}/jackknifed-uptrained.srconst
      - training/${vars.corpus}/clusters.paths
      - training/${vars.corpus}/parsed
      - training/${vars.corpus}/taught-trees
    outputs:
      - training/${vars.corpus}/uptrained-parser

  - name: evaluate-uptrained-parser
    help: "Score that parser on dev and test"
    script:
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/dev.mrg --json
        --model training/${vars.corpus}/uptrained-parser -o metrics/${vars.corpus}/uptrained-parser.dev.json
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/test.mrg --json
        --model training/${vars.corpus}/uptrained-parser -o metrics/${vars.corpus}/uptrained-parser.test.json
        --trees metrics/${vars.corpus}/uptrained-parser.test.mrg
    deps:
      - training/${vars.corpus}/uptrained-parser
      - corpus/${vars.corpus}/dev.mrg
      - corpus/${vars.corpus}/test.mrg
    outputs:
      - metrics/${vars.corpus}/uptrained-parser.dev.json
      - metrics/${vars.corpus}/uptrained-parser.test.json
      - metrics/${vars.corpus}/uptrained-parser.test.mrg

  - name: convert-general
    help: "Add half of craft's training trees to masc, in masc's conventions"
    script:
      - python scripts/prepare.py corpus craft corpus/general-craft
      - >-
        python scripts/prepare.py general corpus/masc corpus/general-craft training/masc/supervised
        corpus/general
    deps:
      - corpus/masc/train.mrg
      - training/masc/supervised
    outputs:
      - corpus/general/train.mrg
      - corpus/general/dev.mrg
      - corpus/general/source.txt

  - name: resources-general
    help: "Cluster general and biomedical text, and count lists that are small enough to ship"
    script:
      - python scripts/prepare.py text english corpus/general-text.txt --source "${vars.text}"
      - >-
        python -m spacy_srconst clusters corpus/general-text.txt training/general/clusters.paths
        --input text --model training/masc/supervised --max-vocabulary 100000
      - >-
        python -m spacy_srconst resources training/masc/parsed training/general/resources
        --clusters 0 --max-order 2 --max-entries 250000 --exclude corpus/general/train.mrg
    deps:
      - corpus/general/train.mrg
      - training/masc/parsed
    outputs:
      - training/general/clusters.paths
      - training/general/resources

  - name: train-general
    help: "Train the semi-supervised parser, and its uptrained tagger, on those"
    script:
      - >-
        python -m spacy_srconst train corpus/general/train.mrg corpus/general/dev.mrg
        training/general/semisupervised --config ${vars.semisupervised_config}
        --paths.taught training/masc/taught --paths.clusters training/general/clusters.paths
        --paths.lexical_dependencies training/general/resources/lexical-dependencies.srconst
        --paths.dependency_lm training/general/resources/dependency-lm.srconst
    deps:
      - corpus/general/train.mrg
      - corpus/general/dev.mrg
      - ${vars.semisupervised_config}
      - training/masc/taught
      - training/general/clusters.paths
      - training/general/resources
    outputs:
      - training/general/semisupervised

  - name: train-transformer
    help: "Train the parser over en_core_web_trf's last layer, on the mended English trees"
    script:
      - python scripts/prepare.py corpus english-mended corpus/english-mended
      - >-
        python -m spacy_srconst train corpus/english-mended/train.mrg corpus/english-mended/dev.mrg
        training/english-mended/transformer --config configs/transformer.cfg --corpora.train.share 1.0
        --training.max_epochs 5 --components.sr_constituency.model.tok2vec.layers [12]
    deps:
      - configs/transformer.cfg
    outputs:
      - corpus/english-mended/source.txt
      - training/english-mended/transformer

  - name: bundle-transformer
    help: "Make those weights the package's own"
    script:
      - >-
        python scripts/prepare.py bundle_transformer
        training/english-mended/transformer/sr_constituency/model.srconst
        corpus/english-mended/source.txt spacy_srconst/models/english-transformer.srconst
    deps:
      - training/english-mended/transformer
    outputs:
      - spacy_srconst/models/english-transformer.srconst

  - name: label-text
    help: "Parse a mix of English text with the package's transformer weights; a run resumes"
    script:
      - python scripts/prepare.py teacher_text corpus/teacher-text.txt --source "${vars.text}"
      - >-
        python -m spacy_srconst parse-corpus corpus/teacher-text.txt training/labelled
        --model transformer --int8 --vectors --shard-size 200k --max-words ${vars.labelled_words}

  - name: convert-dependencies
    help: "Fetch the dependency treebank"
    script:
      - >-
        python scripts/prepare.py dependencies ${vars.treebank} corpus/${vars.treebank}
        --source "${vars.source}"
    outputs:
      - corpus/${vars.treebank}/train.conllu
      - corpus/${vars.treebank}/dev.conllu
      - corpus/${vars.treebank}/test.conllu
      - corpus/${vars.treebank}/source.txt

  - name: train-dependency
    help: "Train the dependency parser"
    script:
      - >-
        python -m spacy_srconst train corpus/${vars.treebank}/train.conllu corpus/${vars.treebank}/dev.conllu
        training/${vars.treebank}/dependency --config ${vars.dependency_config}
    deps:
      - corpus/${vars.treebank}/train.conllu
      - corpus/${vars.treebank}/dev.conllu
      - ${vars.dependency_config}
    outputs:
      - training/${vars.treebank}/dependency

  - name: evaluate-dependency
    help: "Score it on dev and test"
    script:
      - >-
        python -m spacy_srconst evaluate corpus/${vars.treebank}/dev.conllu --json
        --model training/${vars.treebank}/dependency -o metrics/${vars.treebank}/dependency.dev.json
      - >-
        python -m spacy_srconst evaluate corpus/${vars.treebank}/test.conllu --json
        --model training/${vars.treebank}/dependency -o metrics/${vars.treebank}/dependency.test.json
        --trees metrics/${vars.treebank}/dependency.test.conllu
    deps:
      - training/${vars.treebank}/dependency
      - corpus/${vars.treebank}/dev.conllu
      - corpus/${vars.treebank}/test.conllu
    outputs:
      - metrics/${vars.treebank}/dependency.dev.json
      - metrics/${vars.treebank}/dependency.test.json
      - metrics/${vars.treebank}/dependency.test.conllu

  - name: dependency-lm
    help: "Parse text with it, and count the dependency language model"
    script:
      - >-
        python scripts/prepare.py text ${vars.treebank} corpus/${vars.treebank}/text.txt
        --source "${vars.text}" --limit ${vars.dependency_words}
      - >-
        python scripts/prepare.py parse corpus/${vars.treebank}/text.txt
        training/${vars.treebank}/dependency training/${vars.treebank}/parsed --margin 90
      - >-
        python -m spacy_srconst dependency-lm training/${vars.treebank}/parsed
        training/${vars.treebank}/dependency-lm.srconst --exclude corpus/${vars.treebank}/train.conllu
        --exclude corpus/${vars.treebank}/dev.conllu --exclude corpus/${vars.treebank}/test.conllu
    deps:
      - corpus/${vars.treebank}/train.conllu
      - corpus/${vars.treebank}/dev.conllu
      - corpus/${vars.treebank}/test.conllu
      - training/${vars.treebank}/dependency
    outputs:
      - training/${vars.treebank}/parsed
      - training/${vars.treebank}/dependency-lm.srconst

  - name: train-dependency-lm
    help: "Train the dependency parser with the language model"
    script:
      - >-
        python -m spacy_srconst train corpus/${vars.treebank}/train.conllu corpus/${vars.treebank}/dev.conllu
        training/${vars.treebank}/dependency-lm --config ${vars.dependency_lm_config}
        --paths.dependency_lm training/${vars.treebank}/dependency-lm.srconst
    deps:
      - corpus/${vars.treebank}/train.conllu
      - corpus/${vars.treebank}/dev.conllu
      - ${vars.dependency_lm_config}
      - training/${vars.treebank}/dependency-lm.srconst
    outputs:
      - training/${vars.treebank}/dependency-lm

  - name: evaluate-dependency-lm
    help: "Score that parser on dev and test"
    script:
      - >-
        python -m spacy_srconst evaluate corpus/${vars.treebank}/dev.conllu --json
        --model training/${vars.treebank}/dependency-lm -o metrics/${vars.treebank}/dependency-lm.dev.json
      - >-
        python -m spacy_srconst evaluate corpus/${vars.treebank}/test.conllu --json
        --model training/${vars.treebank}/dependency-lm -o metrics/${vars.treebank}/dependency-lm.test.json
        --trees metrics/${vars.treebank}/dependency-lm.test.conllu
    deps:
      - training/${vars.treebank}/dependency-lm
      - corpus/${vars.treebank}/dev.conllu
      - corpus/${vars.treebank}/test.conllu
    outputs:
      - metrics/${vars.treebank}/dependency-lm.dev.json
      - metrics/${vars.treebank}/dependency-lm.test.json
      - metrics/${vars.treebank}/dependency-lm.test.conllu

  - name: compare-dependencies
    help: "Test whether the language model helps, and write a report"
    script:
      - >-
        python -m spacy_srconst compare corpus/${vars.treebank}/test.conllu
        metrics/${vars.treebank}/dependency.test.conllu metrics/${vars.treebank}/dependency-lm.test.conllu
        --html metrics/${vars.treebank}/compare.html
    deps:
      - corpus/${vars.treebank}/test.conllu
      - metrics/${vars.treebank}/dependency.test.conllu
      - metrics/${vars.treebank}/dependency-lm.test.conllu
    outputs:
      - metrics/${vars.treebank}/compare.html
