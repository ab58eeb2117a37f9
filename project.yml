title: "Train a constituency parser for spaCy"
description: >
  This project fetches a treebank, and trains, scores and packages a parser. Give variables
  after the folder, as in `spacy project run all . --vars.corpus masc`.
  docs/training/project.md describes the workflows and the variables.

vars:
  # craft, masc, english (both), sinica, keyaki, icepahc, sample, or your own copy of wsj or ctb.
  corpus: "craft"
  # The folder of your copy. Without it: SRCONST_DATA, else a download.
  source: ""
  # The encoding of your wsj or ctb where it is not UTF-8, such as gb18030.
  encoding: ""
  # Unlabelled text: a file or folder, one paragraph a line.
  # Without it: SRCONST_DATA/text, else a download.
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
  # For `paper`: one of the five in docs/training/papers.md. yu-bohnet-2017 takes a `treebank` as its corpus.
  paper: "zhu-zhang-2013"
  # How much text the first grammar parses in `self-training`.
  self_training_words: 2000000
  # The pipeline in training/CORPUS that `bundle` takes.
  bundled: "supervised"
  # How much text the transformer parser labels: in words between spaces; this is all of it.
  labelled_words: 31000000
  # The cores that the student learns on.
  threads: 2
  # For `language`: a folder of languages/.
  lang: "zh"
  version: "0.1.0"

directories: ["corpus", "training", "metrics", "packages"]

workflows:
  all: [convert, train, text, teacher, train-semisupervised]
  supervised: [convert, train, package]
  quick: [train-quick]
  full: [convert, train, teacher, train-full]
  reranker: [convert, train, text, teacher, train-semisupervised, train-reranker]
  uptrained-parser: [convert, train, text, teacher, train-semisupervised, train-reranker, train-uptrained-parser]
  dependencies: [train-dependency, train-dependency-lm]
  self-training: [convert, text, teacher, train-self-trained]
  paper: [train-paper]
  # With --vars.corpus masc: a linear parser for general English.
  general: [convert, train, text, teacher, train-general]
  # The weights over en_core_web_trf that the package holds, and the text that they label.
  transformer: [train-transformer]
  label: [label-text]
  # The package's own model, which learns from that text.
  distilled: [label-text, train-distilled]
  # Names for what these steps also do.
  compare: [train-semisupervised]
  package-semisupervised: [train-semisupervised]
  convert-quick: [train-quick]

commands:
  - name: convert
    help: "Fetch the treebank, and write its train, dev and test splits as clean trees"
    script:
      - >-
        python scripts/prepare.py corpus ${vars.corpus} corpus/${vars.corpus}
        --source "${vars.source}" --encoding "${vars.encoding}"
    outputs:
      - corpus/${vars.corpus}/train.mrg
      - corpus/${vars.corpus}/dev.mrg
      - corpus/${vars.corpus}/test.mrg
      - corpus/${vars.corpus}/source.txt

  - name: train
    help: "Train and score the supervised parser, which learns from the treebank alone"
    script:
      - >-
        python -m spacy_srconst train corpus/${vars.corpus}/train.mrg corpus/${vars.corpus}/dev.mrg
        training/${vars.corpus}/supervised --config ${vars.config}
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/dev.mrg --json
        --model training/${vars.corpus}/supervised -o metrics/${vars.corpus}/supervised.dev.json
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/test.mrg --json
        --model training/${vars.corpus}/supervised -o metrics/${vars.corpus}/supervised.test.json
        --trees metrics/${vars.corpus}/supervised.test.mrg
    deps:
      - corpus/${vars.corpus}/train.mrg
      - corpus/${vars.corpus}/dev.mrg
      - corpus/${vars.corpus}/test.mrg
      - ${vars.config}
    outputs:
      - training/${vars.corpus}/supervised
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

  - name: text
    help: "Fetch unlabelled text that suits the treebank"
    script:
      - >-
        python scripts/prepare.py text ${vars.corpus} corpus/${vars.corpus}/text.txt
        --source "${vars.text}" --limit ${vars.text_words}
        --exclude corpus/${vars.corpus}/dev.mrg --exclude corpus/${vars.corpus}/test.mrg
    deps:
      - corpus/${vars.corpus}/dev.mrg
    outputs:
      - corpus/${vars.corpus}/text.txt

  - name: teacher
    help: "Train the latent grammar, whose tags the fast tagger will learn from"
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

  - name: train-semisupervised
    help: "Train, score and package the semi-supervised parser, which also learns from the text, and compare it with the supervised one"
    script:
      - >-
        python -m spacy_srconst train corpus/${vars.corpus}/train.mrg corpus/${vars.corpus}/dev.mrg
        training/${vars.corpus}/semisupervised --config ${vars.semisupervised_config}
        --text corpus/${vars.corpus}/text.txt --exclude corpus/${vars.corpus}/test.mrg --work training/${vars.corpus}/work
        --parser training/${vars.corpus}/supervised --max-words ${vars.parsed_words}
        --teacher training/${vars.corpus}/latent --teacher-words ${vars.taught_words}
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/dev.mrg --json
        --model training/${vars.corpus}/semisupervised -o metrics/${vars.corpus}/semisupervised.dev.json
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/test.mrg --json
        --model training/${vars.corpus}/semisupervised -o metrics/${vars.corpus}/semisupervised.test.json
        --trees metrics/${vars.corpus}/semisupervised.test.mrg
      - >-
        python -m spacy_srconst compare corpus/${vars.corpus}/test.mrg
        metrics/${vars.corpus}/supervised.test.mrg metrics/${vars.corpus}/semisupervised.test.mrg
        --train corpus/${vars.corpus}/train.mrg --html metrics/${vars.corpus}/compare.html
      - >-
        python -m spacy_srconst analyze corpus/${vars.corpus}/test.mrg
        metrics/${vars.corpus}/semisupervised.test.mrg
        --train corpus/${vars.corpus}/train.mrg --html metrics/${vars.corpus}/analyze.html
      - >-
        python scripts/prepare.py package training/${vars.corpus}/semisupervised
        packages/${vars.corpus}/semisupervised --name srconst_${vars.corpus}_semisupervised --version ${vars.version}
    deps:
      - corpus/${vars.corpus}/text.txt
      - training/${vars.corpus}/supervised
      - training/${vars.corpus}/latent
      - ${vars.semisupervised_config}
    outputs:
      - training/${vars.corpus}/semisupervised
      - metrics/${vars.corpus}/semisupervised.test.mrg
      - metrics/${vars.corpus}/compare.html
      - metrics/${vars.corpus}/analyze.html
      - packages/${vars.corpus}/semisupervised

  - name: train-quick
    help: "Train and score a parser on the first trees, or on the tiny sample if there is no network"
    script:
      - >-
        python scripts/prepare.py corpus ${vars.corpus} corpus/${vars.corpus}/quick
        --source "${vars.source}" --encoding "${vars.encoding}" --limit ${vars.quick_trees} --or-sample
      - >-
        python -m spacy_srconst train corpus/${vars.corpus}/quick/train.mrg corpus/${vars.corpus}/quick/dev.mrg
        training/${vars.corpus}/quick --config ${vars.config}
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/quick/dev.mrg --json
        --model training/${vars.corpus}/quick -o metrics/${vars.corpus}/quick.dev.json
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/quick/test.mrg --json
        --model training/${vars.corpus}/quick -o metrics/${vars.corpus}/quick.test.json
        --trees metrics/${vars.corpus}/quick.test.mrg
    deps:
      - ${vars.config}
    outputs:
      - corpus/${vars.corpus}/quick/train.mrg
      - training/${vars.corpus}/quick

  - name: train-full
    help: "Train, score and package the semi-supervised parser from all of the text"
    script:
      - >-
        python scripts/prepare.py text ${vars.corpus} corpus/${vars.corpus}/text-full.txt
        --source "${vars.text}"
        --exclude corpus/${vars.corpus}/dev.mrg --exclude corpus/${vars.corpus}/test.mrg
      - >-
        python -m spacy_srconst train corpus/${vars.corpus}/train.mrg corpus/${vars.corpus}/dev.mrg
        training/${vars.corpus}/full --config ${vars.semisupervised_config}
        --text corpus/${vars.corpus}/text-full.txt --exclude corpus/${vars.corpus}/test.mrg
        --parser training/${vars.corpus}/supervised
        --teacher training/${vars.corpus}/latent --teacher-words ${vars.full_taught_words}
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/dev.mrg --json
        --model training/${vars.corpus}/full -o metrics/${vars.corpus}/full.dev.json
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/test.mrg --json
        --model training/${vars.corpus}/full -o metrics/${vars.corpus}/full.test.json
        --trees metrics/${vars.corpus}/full.test.mrg
      - >-
        python scripts/prepare.py package training/${vars.corpus}/full
        packages/${vars.corpus}/full --name srconst_${vars.corpus}_full --version ${vars.version}
    deps:
      - training/${vars.corpus}/supervised
      - training/${vars.corpus}/latent
      - ${vars.semisupervised_config}
    outputs:
      - training/${vars.corpus}/full
      - packages/${vars.corpus}/full

  - name: train-self-trained
    help: "Train and score a second latent grammar on text that the first has parsed, and compare the two"
    script:
      - >-
        python -m spacy_srconst train corpus/${vars.corpus}/train.mrg corpus/${vars.corpus}/dev.mrg
        training/${vars.corpus}/self-trained --config ${vars.latent_config}
        --text corpus/${vars.corpus}/text.txt --exclude corpus/${vars.corpus}/test.mrg --work training/${vars.corpus}/work
        --parser training/${vars.corpus}/latent --max-words ${vars.self_training_words}
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/test.mrg --json
        --model training/${vars.corpus}/latent -o metrics/${vars.corpus}/latent.test.json
        --trees metrics/${vars.corpus}/latent.test.mrg
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/test.mrg --json
        --model training/${vars.corpus}/self-trained -o metrics/${vars.corpus}/self-trained.test.json
        --trees metrics/${vars.corpus}/self-trained.test.mrg
      - >-
        python -m spacy_srconst compare corpus/${vars.corpus}/test.mrg
        metrics/${vars.corpus}/latent.test.mrg metrics/${vars.corpus}/self-trained.test.mrg
        --html metrics/${vars.corpus}/self-training.html
    deps:
      - corpus/${vars.corpus}/text.txt
      - training/${vars.corpus}/latent
      - ${vars.latent_config}
    outputs:
      - training/${vars.corpus}/self-trained
      - metrics/${vars.corpus}/self-training.html

  - name: train-paper
    help: "Train and score one paper's own system. With wsj or ctb, use that paper's splits"
    script:
      - >-
        python scripts/prepare.py paper ${vars.paper} ${vars.corpus}
        --source "${vars.source}" --encoding "${vars.encoding}"
        --text "${vars.text}" --limit ${vars.text_words}
    deps:
      - configs/${vars.paper}.cfg
    outputs:
      - training/${vars.corpus}/${vars.paper}

  - name: train-reranker
    help: "Train and score the reranker over the semi-supervised parser and the grammar"
    script:
      - >-
        python -m spacy_srconst jackknife corpus/${vars.corpus}/train.mrg
        training/${vars.corpus}/jackknifed-uptrained.srconst
        --config training/${vars.corpus}/semisupervised/config.cfg
      - >-
        python -m spacy_srconst train corpus/${vars.corpus}/train.mrg corpus/${vars.corpus}/dev.mrg
        training/${vars.corpus}/reranker --config ${vars.reranker_config}
        --paths.parser training/${vars.corpus}/semisupervised --paths.latent training/${vars.corpus}/latent
        --paths.jackknifed training/${vars.corpus}/jackknifed-uptrained.srconst
        --paths.folds training/${vars.corpus}/folds
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/dev.mrg --json
        --model training/${vars.corpus}/reranker -o metrics/${vars.corpus}/reranker.dev.json
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/test.mrg --json
        --model training/${vars.corpus}/reranker -o metrics/${vars.corpus}/reranker.test.json
        --trees metrics/${vars.corpus}/reranker.test.mrg
    deps:
      - training/${vars.corpus}/semisupervised
      - training/${vars.corpus}/latent
      - ${vars.reranker_config}
    outputs:
      - training/${vars.corpus}/reranker

  - name: train-uptrained-parser
    help: "Train and score the parser that also learns from the reranker's trees"
    script:
      - >-
        python -m spacy_srconst train corpus/${vars.corpus}/train.mrg corpus/${vars.corpus}/dev.mrg
        training/${vars.corpus}/uptrained-parser --config ${vars.uptrained_config}
        --text corpus/${vars.corpus}/text.txt --exclude corpus/${vars.corpus}/test.mrg --work training/${vars.corpus}/work
        --parser training/${vars.corpus}/supervised --max-words ${vars.parsed_words}
        --tag-teacher training/${vars.corpus}/latent --tag-teacher-words ${vars.taught_words}
        --teacher training/${vars.corpus}/reranker --teacher-words ${vars.taught_tree_words} --max-order 2
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/dev.mrg --json
        --model training/${vars.corpus}/uptrained-parser -o metrics/${vars.corpus}/uptrained-parser.dev.json
      - >-
        python -m spacy_srconst evaluate corpus/${vars.corpus}/test.mrg --json
        --model training/${vars.corpus}/uptrained-parser -o metrics/${vars.corpus}/uptrained-parser.test.json
        --trees metrics/${vars.corpus}/uptrained-parser.test.mrg
    deps:
      - corpus/${vars.corpus}/text.txt
      - training/${vars.corpus}/reranker
      - ${vars.uptrained_config}
    outputs:
      - training/${vars.corpus}/uptrained-parser

  - name: train-general
    help: "Train a linear parser for general English, on MASC, half of CRAFT and unlabelled text"
    script:
      - python scripts/prepare.py corpus craft corpus/general-craft
      - >-
        python scripts/prepare.py general corpus/masc corpus/general-craft training/masc/supervised
        corpus/general
      - python scripts/prepare.py text english corpus/general-text.txt --source "${vars.text}"
      - >-
        python -m spacy_srconst train corpus/general/train.mrg corpus/general/dev.mrg
        training/general/semisupervised --config ${vars.semisupervised_config}
        --text corpus/masc/text.txt --exclude corpus/masc/test.mrg --work training/masc/work
        --parser training/masc/supervised --max-words ${vars.parsed_words}
        --teacher training/masc/latent --teacher-words ${vars.taught_words}
        --cluster-text corpus/general-text.txt --max-vocabulary 100k --max-order 2 --max-entries 250k
    deps:
      - corpus/masc/text.txt
      - training/masc/supervised
      - training/masc/latent
      - ${vars.semisupervised_config}
    outputs:
      - corpus/general/source.txt
      - training/general/semisupervised

  - name: bundle
    help: "Replace the bundled model with a parser that learned from MASC and CRAFT"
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

  - name: train-dependency
    help: "Fetch the dependency treebank, and train and score the dependency parser"
    script:
      - >-
        python scripts/prepare.py dependencies ${vars.treebank} corpus/${vars.treebank}
        --source "${vars.source}"
      - >-
        python -m spacy_srconst train corpus/${vars.treebank}/train.conllu corpus/${vars.treebank}/dev.conllu
        training/${vars.treebank}/dependency --config ${vars.dependency_config}
      - >-
        python -m spacy_srconst evaluate corpus/${vars.treebank}/dev.conllu --json
        --model training/${vars.treebank}/dependency -o metrics/${vars.treebank}/dependency.dev.json
      - >-
        python -m spacy_srconst evaluate corpus/${vars.treebank}/test.conllu --json
        --model training/${vars.treebank}/dependency -o metrics/${vars.treebank}/dependency.test.json
        --trees metrics/${vars.treebank}/dependency.test.conllu
    deps:
      - ${vars.dependency_config}
    outputs:
      - corpus/${vars.treebank}/train.conllu
      - training/${vars.treebank}/dependency

  - name: train-dependency-lm
    help: "Train and score a dependency parser that also learns from text, and compare it with the first"
    script:
      - >-
        python scripts/prepare.py text ${vars.treebank} corpus/${vars.treebank}/text.txt
        --source "${vars.text}" --limit ${vars.dependency_words}
        --exclude corpus/${vars.treebank}/dev.conllu --exclude corpus/${vars.treebank}/test.conllu
      - >-
        python -m spacy_srconst train corpus/${vars.treebank}/train.conllu corpus/${vars.treebank}/dev.conllu
        training/${vars.treebank}/dependency-lm --config ${vars.dependency_lm_config}
        --text corpus/${vars.treebank}/text.txt --exclude corpus/${vars.treebank}/test.conllu --work training/${vars.treebank}/work
        --parser training/${vars.treebank}/dependency --text-margin 90
      - >-
        python -m spacy_srconst evaluate corpus/${vars.treebank}/dev.conllu --json
        --model training/${vars.treebank}/dependency-lm -o metrics/${vars.treebank}/dependency-lm.dev.json
      - >-
        python -m spacy_srconst evaluate corpus/${vars.treebank}/test.conllu --json
        --model training/${vars.treebank}/dependency-lm -o metrics/${vars.treebank}/dependency-lm.test.json
        --trees metrics/${vars.treebank}/dependency-lm.test.conllu
      - >-
        python -m spacy_srconst compare corpus/${vars.treebank}/test.conllu
        metrics/${vars.treebank}/dependency.test.conllu metrics/${vars.treebank}/dependency-lm.test.conllu
        --html metrics/${vars.treebank}/compare.html
    deps:
      - training/${vars.treebank}/dependency
      - ${vars.dependency_lm_config}
    outputs:
      - training/${vars.treebank}/dependency-lm
      - metrics/${vars.treebank}/compare.html

  - name: train-transformer
    help: "Train two parsers over en_core_web_trf, and replace the package's transformer weights with their ensemble"
    script:
      - python scripts/prepare.py corpus english-mended corpus/english-mended
      - >-
        python -m spacy_srconst train corpus/english-mended/train.mrg corpus/english-mended/dev.mrg
        training/english-mended/transformer-0 --config configs/english-transformer.cfg --system.seed 0
        --paths.cache training/english-mended/vectors.sqlite
      - >-
        python -m spacy_srconst train corpus/english-mended/train.mrg corpus/english-mended/dev.mrg
        training/english-mended/transformer-1 --config configs/english-transformer.cfg --system.seed 1
        --paths.cache training/english-mended/vectors.sqlite
      - >-
        python scripts/prepare.py bundle_transformer
        training/english-mended/transformer-0/sr_constituency/model.srconst
        corpus/english-mended/source.txt spacy_srconst/models/english-transformer.srconst
        --member training/english-mended/transformer-1/sr_constituency/model.srconst
    deps:
      - configs/english-transformer.cfg
    outputs:
      - training/english-mended/transformer-0
      - training/english-mended/transformer-1
      - spacy_srconst/models/english-transformer.srconst

  - name: label-text
    help: "Label a mix of English text with the package's transformer weights. A stopped run resumes"
    script:
      - python scripts/prepare.py corpus english corpus/english
      - >-
        python scripts/prepare.py teacher_text corpus/teacher-text.txt --source "${vars.text}"
        --exclude corpus/english/dev.mrg --exclude corpus/english/test.mrg
      - >-
        python -m spacy_srconst parse-corpus corpus/teacher-text.txt training/labelled
        --model transformer --int8 --vectors --shard-size 200k --max-words ${vars.labelled_words}

  - name: train-distilled
    help: "Train a small network on the labelled text, and replace the bundled model with it. A stopped run resumes"
    script:
      - python scripts/prepare.py corpus english-mended corpus/english-mended
      - python scripts/prepare.py dependencies en_ewt corpus/en_ewt --source ""
      - >-
        python -m spacy_srconst train corpus/english-mended/train.mrg corpus/english-mended/dev.mrg
        training/english-mended/distilled --config configs/distilled.cfg --encoder en_core_web_trf
        --paths.taught_trees training/labelled --exclude corpus/english/dev.mrg --exclude corpus/english/test.mrg
        --components.sr_constituency.learning.n_threads ${vars.threads} --paths.lessons training/prepared
        --recipe.documents corpus/en_ewt/train.conllu
      - >-
        python scripts/prepare.py bundle training/english-mended/distilled/sr_constituency/model.srconst
        corpus/english-mended/source.txt spacy_srconst/models/english.srconst
    deps:
      - training/labelled
      - configs/distilled.cfg
    outputs:
      - training/english-mended/distilled

  - name: language
    help: "Make the package in languages/LANG: convert, train a teacher, label text, distil and score. A stopped run resumes"
    script:
      - >-
        python -m scripts.language ${vars.lang} --source "${vars.source}" --text "${vars.text}"
        --jobs ${vars.threads} --version ${vars.version}
