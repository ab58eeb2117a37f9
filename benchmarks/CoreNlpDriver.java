import edu.stanford.nlp.ling.TaggedWord;
import edu.stanford.nlp.parser.common.ParserQuery;
import edu.stanford.nlp.parser.shiftreduce.ShiftReduceParser;
import edu.stanford.nlp.trees.Tree;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Lets speed.py take turns with CoreNLP. Arguments: the model, and a file of "word tag word tag"
 * lines. For each request "first last" it parses those sentences, then prints the CPU seconds that
 * this took and the trees.
 */
public class CoreNlpDriver {
    public static void main(String[] arguments) throws Exception {
        ShiftReduceParser parser = ShiftReduceParser.loadModel(arguments[0]);
        List<List<TaggedWord>> sentences = new ArrayList<>();
        for (String line : Files.readAllLines(Path.of(arguments[1]))) {
            String[] fields = line.split(" ");
            List<TaggedWord> words = new ArrayList<>();
            for (int i = 0; i < fields.length; i += 2) {
                words.add(new TaggedWord(fields[i], fields[i + 1]));
            }
            sentences.add(words);
        }
        BufferedReader requests = new BufferedReader(new InputStreamReader(System.in));
        PrintStream out = new PrintStream(System.out, false, "UTF-8");
        for (String request; (request = requests.readLine()) != null; out.flush()) {
            String[] range = request.split(" ");
            List<Tree> trees = new ArrayList<>();
            double start = cpuSeconds();
            for (int i = Integer.parseInt(range[0]); i < Integer.parseInt(range[1]); i++) {
                ParserQuery query = parser.parserQuery();
                query.parse(sentences.get(i));
                trees.add(query.getBestParse());
            }
            out.println(cpuSeconds() - start);
            trees.forEach(out::println);
        }
    }

    private static double cpuSeconds() {
        return ProcessHandle.current().info().totalCpuDuration().get().toNanos() / 1e9;
    }
}
